#include "greenveil/formats/junction_file.hpp"
#include "support/shell.hpp"
#include "support/synchro.hpp"

namespace greenveil::test {
namespace {

using RetimeUtdf = Shell;

TEST_F(RetimeUtdf, WritesOneControllersNewPlanIntoTheUsersFile) {
  const std::string file = kSynchroCases + "one-controller.csv";
  succeed(fmt::format("greenveil import {} --id 2 --out made", file));
  succeed("greenveil survey made/junction.toml --skip-crypto --days 1 --penetration 0.25 --out s");
  const std::string retime = "greenveil retime made/junction.toml --survey s/survey.json --out r --utdf ";
  expect_refusal(retime + kSynchroCases + "ped-calls.csv", "not the file that was imported");
  EXPECT_FALSE(std::filesystem::exists(path("r")));
  succeed(retime + file);
  const Site retimed = read_site(path("r/junction.toml"));
  const Site read_back = import_synchro(path("r/synchro/one-controller.csv")).at(0).site;
  EXPECT_NE(greens_by_phase(retimed), greens_by_phase(read_site(path("made/junction.toml"))));
  EXPECT_EQ(greens_by_phase(read_back), greens_by_phase(retimed));
  EXPECT_EQ(read_back.offset_s, retimed.offset_s);
}

}  // namespace
}  // namespace greenveil::test

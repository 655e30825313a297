#include <cmath>

#include "greenveil/base/text.hpp"
#include "support/released.hpp"
#include "support/shell.hpp"

namespace greenveil::test {
namespace {

TEST_F(Shell, SumClipsAndAddsNoMoreNoiseThanPromised) {
  succeed("yes 9 | head -15 >v.csv");
  const std::vector<std::string> lines = split(
      succeed("greenveil sum v.csv --epsilon 1 --sensitivity 2 --rounds 20000 --seed 1 --skip-crypto"), "\n");
  ASSERT_EQ(lines.size(), 20000);
  double squares = 0;
  for (const std::string& line : lines) squares += std::pow(std::stod(line) - 30, 2);
  const double ratio = std::exp(-0.5);
  EXPECT_NEAR(squares / 20000 / (2 * ratio / std::pow(1 - ratio, 2)), 1.5, 0.08);
}

TEST_F(Shell, SumRepeatsOnlyWithASeed) {
  const std::string sum =
      "greenveil sum '" PROJECT_DIR "/examples/vehicles.csv' --epsilon 0.1 --rounds 30 --drop 0.2 ";
  EXPECT_EQ(succeed(sum + "--seed 4294967297"), succeed(sum + "--seed 4294967297 --skip-crypto"));
  EXPECT_NE(succeed(sum + "--seed 4294967297"), succeed(sum + "--seed 1"));
  EXPECT_NE(succeed(sum), succeed(sum));
}

TEST_F(Shell, SumRefusesBadInput) {
  expect_refusal("yes 1 | head -1001 >v.csv; greenveil sum v.csv --epsilon 1",
                 "1001 vehicles, but the limit is 1000");
  expect_refusal("greenveil sum v.csv --epsilon 0", "epsilon is 0");
  expect_refusal("greenveil sum v.csv", "--epsilon is required");
}

TEST_F(Shell, SumOnTwoServersTakesOneHotRowsAndLosesNoRound) {
  const std::string sum =
      "greenveil sum '" PROJECT_DIR "/examples/vehicles.csv' --mechanism Two-Server --seed 1 ";
  EXPECT_EQ(succeed(sum + "--epsilon 1000"), "4,2,1\n");
  EXPECT_EQ(succeed(sum + "--epsilon 1000 --drop 1"), "0,0,0\n");
  const std::string lossy = succeed(sum + "--epsilon 1 --drop 0.6 --rounds 50");
  EXPECT_EQ(std::ranges::count(lossy, '\n'), 50);
  EXPECT_EQ(lossy, succeed(sum + "--epsilon 1 --drop 0.6 --rounds 50 --skip-crypto"));
  expect_refusal(sum + "--epsilon 1 --sensitivity 2", "use the mechanism secure");
  write("two.csv", "north,south\n0,1\n1,1\n");
  expect_refusal("greenveil sum two.csv --epsilon 1 --mechanism two-server", "two.csv, line 3: adds up to 2");
  expect_refusal("yes 1 | head -10001 >v.csv; greenveil sum v.csv --epsilon 1 --mechanism two-server",
                 "limit is 10000");
}

TEST_F(Shell, PredictiveRunsOnTwoServersAndThePapersControllersCannot) {
  Json encrypted = summary("low -- --end 1500");
  EXPECT_EQ(encrypted["privacy"]["mechanism"], "two-server");
  EXPECT_EQ(encrypted["privacy"]["epsilon_per_visit_max"], 3);
  encrypted["settings"]["skip_crypto"] = true;
  EXPECT_EQ(encrypted, summary("low --skip-crypto -- --end 1500"));
  const Json lossy = summary("low --skip-crypto --loss 0.7 -- --end 1500")["privacy"];
  EXPECT_GT(lossy["rounds_completed"], 50);
  EXPECT_EQ(lossy["rounds_aborted"], 0);
  for (const std::string command : {"run low", "sweep low --out out"})
    expect_refusal("greenveil " + command + " --controller privacy-lp --mechanism two-server",
                   "use the mechanism secure");
}

TEST_F(Shell, ASweepOfTheReleasedVersionLosesNothingAndMixesNoMechanisms) {
  std::filesystem::copy(released("sweep"), path("out"), std::filesystem::copy_options::recursive);
  succeed("greenveil sweep low --controller predictive --seeds 3 --out out -- --end 1500");
  EXPECT_EQ(succeed("cut -d, -f2,3 out/results.csv | uniq"), "controller,mechanism\npredictive,two-server\n");
  EXPECT_EQ(succeed("cat out/earlier/results-*.csv"), read_text(released("sweep/results.csv")));
  for (const std::filesystem::path& record : std::filesystem::directory_iterator(released("sweep/runs")))
    EXPECT_EQ(read("out/runs/" + record.filename().string()), read_text(record));
  EXPECT_THAT(read("out/results.csv"),
              testing::StartsWith(split(read_text(released("sweep/results.csv")), "\n").front() + ","));
}

TEST_F(Shell, AuditFailsOnALeak) {
  const std::string audit = "greenveil audit --skip-crypto --trials 3000 ";
  EXPECT_THAT(succeed(audit), testing::ContainsRegex("secure .*passed\npaper .*FLAGGED"));
  EXPECT_EQ(shell(audit + "--mechanism paper").status, 1);
  EXPECT_EQ(
      Json::parse(succeed("greenveil audit --mechanism two-server --trials 100 --vehicles 3 --json")).size(),
      4);
}

}  // namespace
}  // namespace greenveil::test

#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/sides.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using LeftHandRuns = Shell;

TEST_F(LeftHandRuns, AMirrorImageHasAboutTheSameDelay) {
  Site site = tee_with_everything();
  site.period_s = 900;
  // With people on the stem, the two turns into it can block each other for minutes, on either side of the
  // road.
  site.phases[0].ped_calls_per_hour = 0;
  write("right.toml", junction_file_text(site));
  write("left.toml", junction_file_text(mirrored(site)));
  for (const std::string controller : {"as-is", "predictive"}) {
    const Json right = summary("right.toml --skip-crypto --controller " + controller);
    const Json left = summary("left.toml --skip-crypto --controller " + controller);
    EXPECT_EQ(left["unfinished"], 0) << controller;
    EXPECT_EQ(left["collisions"], 0) << controller;
    EXPECT_NEAR(left["delay_s"].get<double>() / right["delay_s"].get<double>(), 1, 0.05) << controller;
  }
}

TEST_F(LeftHandRuns, TheNetworkKeepsLeftAndItsBusesStopAtTheKerb) {
  write("left.toml", junction_file_text(mirrored(tee_with_everything())));
  succeed("greenveil import left.toml --out made");
  EXPECT_THAT(read("made/scenario.net.xml"), HasSubstr("lefthand=\"true\""));
  // The sidewalk is lane 0.
  EXPECT_THAT(read("made/scenario.others.rou.xml"), HasSubstr("<stop lane=\"tee~west_in_1\""));
}

TEST_F(LeftHandRuns, ACorridorKeepsToOneSide) {
  const std::vector<Site> sites = sites_in_a_row(2);
  write("a.toml", junction_file_text(sites[0]));
  write("b.toml", junction_file_text(mirrored(sites[1])));
  write("both.toml", corridor_file_text({"a.toml", "b.toml"}));
  expect_refusal("greenveil import both.toml --id a,b --out made", "differ in traffic_keeps");
}

}  // namespace
}  // namespace greenveil::test

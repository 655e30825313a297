#include "greenveil/formats/junction_file.hpp"
#include "greenveil/testbed/testbed.hpp"
#include "support/shell.hpp"

namespace greenveil::test {
namespace {

using Field = Shell;

// With no vehicle service, all noise is seeded, so this gives the same figures every time. One half hour can
// differ from its twin by a tenth through noise alone, so three are added up.
TEST_F(Field, DelayOverHalfAnHourIsWithinATenthOfARuns) {
  double field_s = 0;
  double run_s = 0;
  for (uint64_t seed = 1; seed <= 3; ++seed) {
    const Json in_a_run =
        summary(fmt::format(PROJECT_DIR "/examples/junction.toml --seed {} -- --end 1800", seed));
    Testbed bed(read_site(PROJECT_DIR "/examples/junction.toml"), {.seed = seed});
    bed.start_control();
    bed.run_for(1800.1);
    const TripFigures trips = bed.finish();
    EXPECT_EQ(trips.vehicles, in_a_run["vehicles"]);
    // While it keeps the own plan it asks only as greens start, which is four times a cycle.
    EXPECT_GT(bed.deployment().metric("control", "releases_total"), 80);
    EXPECT_EQ(bed.cabinet_status().control, kSystemControl);
    field_s += trips.delay_s;
    run_s += in_a_run["delay_s"].get<double>();
  }
  EXPECT_NEAR(field_s / run_s, 1, 0.1);
}

TEST_F(Field, TheDemoRunsEveryRoleAndStopsByItself) {
  for (const std::string controller : {"predictive", "privacy-tsp"}) {
    const Json demo =
        Json::parse(succeed("greenveil field-demo --minutes 2 --json --out demo --controller " + controller));
    EXPECT_EQ(demo["mechanism"], controller == "predictive" ? "two-server" : "secure");
    EXPECT_EQ(read("demo/datacentre.log").find("no_helper") != std::string::npos, controller != "predictive");
    EXPECT_GT(demo["rounds_of_vehicle_service"], 0);
    EXPECT_GT(demo["cabinet_writes"], 50);
    EXPECT_EQ(Json::parse(succeed("greenveild datacentre --store demo/releases.db --show releases")).size(),
              demo["rounds_released"]);
    for (const std::string role : {"enrol", "vehicle", "datacentre", "helper", "control", "cabinet"})
      EXPECT_THAT(read("demo/" + role + ".log"), HasSubstr("stopped"));
  }
  expect_refusal("greenveil field-demo --controller lp --mechanism two-server", "use the mechanism secure");
  expect_refusal("greenveil field-demo --controller actuated", "cannot command a cabinet");
}

}  // namespace
}  // namespace greenveil::test

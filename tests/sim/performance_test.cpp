#include "greenveil/study/ground/ground.hpp"
#include "support/grid.hpp"

// Short seeded runs that would catch the predictive controller getting worse. They compare delays, never
// times.

namespace greenveil::test {
namespace {

class Performance : public Grid {
 protected:
  double delay_s(const std::string& arguments, const std::string& sumo_arguments = "--end 4000",
                 int seeds = 2) {
    double total_s = 0;
    for (int seed = 201; seed < 201 + seeds; ++seed) {
      const Json result =
          summary(fmt::format("{} --skip-crypto --seed {} -- {}", arguments, seed, sumo_arguments));
      EXPECT_LE(result["privacy"]["epsilon_per_visit_max"], 3);
      total_s += result["delay_s"].get<double>();
    }
    return total_s / seeds;
  }
};

TEST_F(Performance, StaysNearSumosActuationAndDegradesGently) {
  const double actuated_s = delay_s("unbalanced --controller actuated");
  EXPECT_LT(delay_s("unbalanced"), 1.08 * actuated_s);
  EXPECT_LT(delay_s("unbalanced --penetration 0.2 --mechanism secure"), 1.2 * actuated_s);
  EXPECT_LT(delay_s("unbalanced --controller max-pressure"), 1.05 * actuated_s);
}

// With few vehicles or much noise runs scatter widely, so two seeds say little of the mean.
TEST_F(Performance, StaysNearSumosActuationOnAverageWithAFifthConnectedOrEpsilonOne) {
  const double actuated_s = delay_s("unbalanced --controller actuated", "--end 4000", 10);
  EXPECT_LT(delay_s("unbalanced --penetration 0.2", "--end 4000", 10), 1.2 * actuated_s);
  EXPECT_LT(delay_s("unbalanced --epsilon 1", "--end 4000", 10), 1.25 * actuated_s);
}

TEST_F(Performance, BeatsAFixedPlanAndFallsBackOnIt) {
  make_network();
  const double own_s = delay_s("grid.sumocfg --controller as-is", "--end 700");
  // It spends the first three minutes listening.
  EXPECT_LT(delay_s("grid.sumocfg", "--end 700"), 0.88 * own_s);
  for (const char* blind : {"--penetration 0", "--loss 1", "--epsilon 0.01"}) {
    EXPECT_LT(delay_s(fmt::format("grid.sumocfg {}", blind), "--end 700"), 1.1 * own_s) << blind;
  }
}

// A queue that is long and seldom heard must not be taken for a short one.
TEST_F(Performance, DoesNoHarmOnUnbalancedDemandWithATwentiethConnected) {
  EXPECT_LT(delay_s("unbalanced --penetration 0.05 --conditions field"),
            1.05 * delay_s("unbalanced --controller as-is"));
}

TEST_F(Performance, StrandsNobodyAtGrandAvenuesFirstJunction) {
  const std::string file = PROJECT_DIR "/../shared/imports/utdf8_grand_ave.csv";
  if (!std::filesystem::exists(file)) GTEST_SKIP() << file << " is absent";
  succeed(fmt::format("greenveil import '{}' --id 1 --out made", file));
  const std::string run = "made/junction.toml --skip-crypto --seed 11 ";
  const double own_s = summary(run + "--controller as-is")["delay_s"];
  for (const char* penetration : {"0.05", "0.2"}) {
    const Json result = summary(run + "--penetration " + penetration);
    EXPECT_EQ(result["unfinished"], 0);
    EXPECT_LT(result["delay_s"], 1.05 * own_s);
  }
}

TEST_F(Performance, DoesNotLockACorridorOverATenMetreLink) {
  std::vector<std::string> left_out;
  const std::vector<GroundScenario> ground = lay_out_ground({.seed = 101}, path("ground"), left_out);
  for (const size_t number : {40, 41}) {
    ASSERT_THAT(ground.at(number).scenario, HasSubstr("corridor-10m"));
    const Json result = summary(ground[number].scenario + " --skip-crypto --seed 101 --decisions why.jsonl");
    EXPECT_EQ(result["unfinished"], 0);
    EXPECT_EQ(result["teleports"], 0);
    EXPECT_THAT(read("why.jsonl"), testing::Not(HasSubstr("timed from")));
    const Json own = summary(ground[number].scenario + " --controller as-is --seed 101");
    EXPECT_LT(result["delay_s"], 1.3 * own["delay_s"].get<double>());
  }
}

TEST_F(Performance, DoesNotStopAMainRoadForEveryLikelyVehicleOnAQuietSideRoad) {
  std::vector<std::string> left_out;
  const std::string scenario = lay_out_ground({.seed = 101}, path("ground"), left_out).at(2).scenario;
  ASSERT_THAT(scenario, HasSubstr("quiet-side-fixed"));
  EXPECT_LT(delay_s(scenario + " --conditions field"), delay_s(scenario + " --controller as-is"));
}

TEST_F(Performance, UsesStopLineLoopsWhenAskedAndSaysWhyItDidWhatItDid) {
  make_network();
  const std::string run = "grid.sumocfg --penetration 0 ";
  const double own_s = summary(run + "--controller as-is")["delay_s"];
  EXPECT_EQ(summary(run)["delay_s"], own_s);
  EXPECT_LT(summary(run + "--detectors stop-line --decisions why.jsonl")["delay_s"], 0.8 * own_s);
  const Json first = Json::parse(split(read("why.jsonl"), "\n").front());
  EXPECT_EQ(first["format_version"], 1);
  EXPECT_EQ(first["action"], "timed from loops");
  EXPECT_THAT(read("why.jsonl"), HasSubstr("a loop is occupied"));
}

TEST_F(Performance, LeavesANetworkOfActuatedSignalsToThemselves) {
  make_network("--tls.set A0,A1,B0,B1 --tls.default-type actuated");
  EXPECT_EQ(summary("grid.sumocfg --penetration 1 --skip-crypto")["delay_s"],
            summary("grid.sumocfg --controller as-is")["delay_s"]);
}

TEST_F(Performance, ReadsTheLoopsOfALoneActuatedProgramUnlessToldNotTo) {
  make_network("--tls.set A0 --tls.default-type actuated");
  const std::string run = "grid.sumocfg --penetration 0 ";
  const double own_s = summary(run + "--controller as-is")["delay_s"];
  EXPECT_EQ(summary(run + "--detectors none")["delay_s"], own_s);
  EXPECT_EQ(summary("grid.sumocfg --penetration 1 --skip-crypto --detectors none")["delay_s"], own_s);
  EXPECT_LT(summary(run)["delay_s"], own_s);
}

}  // namespace
}  // namespace greenveil::test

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

TEST_F(Performance, BeatsSumosActuationAndDegradesGently) {
  const double actuated_s = delay_s("unbalanced --controller actuated");
  EXPECT_LT(delay_s("unbalanced"), actuated_s);
  EXPECT_LT(delay_s("unbalanced --penetration 0.2 --mechanism secure"), 1.2 * actuated_s);
  EXPECT_LT(delay_s("unbalanced --epsilon 1"), 1.2 * actuated_s);
  EXPECT_LT(delay_s("unbalanced --controller max-pressure"), 1.05 * actuated_s);
}

// With few vehicles, a run now and then goes far wrong (seed 202 does), so two seeds say little of the mean.
TEST_F(Performance, StaysNearSumosActuationOnAverageWithAFifthConnected) {
  EXPECT_LT(delay_s("unbalanced --penetration 0.2", "--end 4000", 10),
            1.2 * delay_s("unbalanced --controller actuated", "--end 4000", 10));
}

TEST_F(Performance, BeatsAFixedPlanAndFallsBackOnIt) {
  make_network();
  const double own_s = delay_s("grid.sumocfg --controller as-is", "--end 700");
  EXPECT_LT(delay_s("grid.sumocfg", "--end 700"), 0.8 * own_s);
  for (const char* blind : {"--penetration 0", "--loss 1", "--epsilon 0.01"}) {
    EXPECT_LT(delay_s(fmt::format("grid.sumocfg {}", blind), "--end 700"), 1.1 * own_s) << blind;
  }
}

}  // namespace
}  // namespace greenveil::test

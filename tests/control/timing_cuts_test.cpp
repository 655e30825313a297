#include "greenveil/control/paper/timing_cuts.hpp"

#include <gtest/gtest.h>

#include "greenveil/control/paper/timing_lp.hpp"
#include "support/timing_problems.hpp"

namespace greenveil::test {
namespace {

TEST(TimingCuts, ReachTheOptimumOfTheWholeLp) {
  const std::vector<std::vector<Group>> layouts = {
      kEightPhases, {{{{0}}}, {{{1}}}, {{{2}}}}, {{{{0}, {1, 2}}}, {{{}, {3}}}, {{{4}, {}}}}};
  Random random(1, "problems");
  for (size_t number = 0; number < 3000; ++number) {
    const TimingProblem problem =
        random_problem(layouts[number % 3], number % 100 == 0 ? 400 : 1 + number % 20, random);
    const double optimum = solve_whole_lp(problem).objective;
    const Timing timing = solve_by_cuts(problem);
    ASSERT_NEAR(timing.objective, optimum, 1e-6 * std::max(1.0, optimum)) << number;
    ASSERT_GE(timing.cycle_s, problem.min_cycle_s - 1e-6);
    ASSERT_LE(timing.cycle_s, problem.max_cycle_s + 1e-6);
  }
}

TEST(TimingCuts, TiesGoToShorterGreens) {
  Random random(1, "problems");
  TimingProblem problem = random_problem({{{{0}}}, {{{1}}}}, 1, random);
  problem.total_rates = {0};
  problem.min_cycle_s = problem.streams[0].queued = problem.streams[1].queued = 0;
  EXPECT_NEAR(solve_by_cuts(problem).greens[0].end_s, problem.streams[0].min_green_s, 1e-9);
}

}  // namespace
}  // namespace greenveil::test

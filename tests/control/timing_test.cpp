#include <fstream>

#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/control/paper/timing_cuts.hpp"
#include "greenveil/control/paper/timing_file.hpp"
#include "greenveil/control/paper/timing_lp.hpp"
#include "support/errors.hpp"

namespace greenveil::test {
namespace {

namespace fs = std::filesystem;

TimingProblem two_stage_problem() { return read_timing_problem(PROJECT_DIR "/examples/two-stage.json"); }

TEST(Timing, AGreenJustClearsItsQueue) {
  // Main: 0.3 veh/s for 40 s is 12 vehicles, or 24 s. Side starts at 28 s and needs 6.4 s, under its minimum.
  const Timing timing = solve_whole_lp(two_stage_problem());
  EXPECT_NEAR(timing.greens[0].end_s, 24, 1e-7);
  EXPECT_NEAR(timing.cycle_s, 42, 1e-7);
  EXPECT_NEAR(timing.objective, 28, 1e-7);
}

TEST(Timing, AResidualQueueCostsTheLongestCycle) {
  // With 20 s, main leaves 2 vehicles: 2 * 120, and 1 * 24 for the side's wait.
  TimingProblem problem = two_stage_problem();
  problem.streams[0].max_green_s = 20;
  EXPECT_NEAR(solve_whole_lp(problem).objective, 264, 1e-7);
}

TEST(Timing, ScenariosAreCoveredWhileThatIsCheaperThanWaiting) {
  // Main needs 12, 18 or 24 s. A second more saves 120 / 3 / 2 = 20 for each scenario left, and costs 30.
  TimingProblem problem = two_stage_problem();
  problem.total_rates = {0.2, 0.3, 0.4};
  problem.streams[1].queued = 30;
  const Timing timing = solve_whole_lp(problem);
  EXPECT_NEAR(timing.greens[0].end_s, 18, 1e-7);
  EXPECT_NEAR(timing.objective, 30 * 22 + 40 * 3, 1e-6);
}

TEST(Timing, RingsWithUnequalClearancesReachTheBarrierTogether) {
  TimingProblem problem = two_stage_problem();
  problem.groups = {{{{0}, {1}}}};
  problem.min_cycle_s = 0;
  problem.streams[1].red_clearance_s = 3.5;
  EXPECT_NEAR(solve_whole_lp(problem).greens[1].end_s, 21.5, 1e-7);
}

TEST(Timing, NamesTheLimitsThatCannotHold) {
  const auto error_with = [](auto change) {
    TimingProblem problem = two_stage_problem();
    change(problem);
    return error_of([&] { return solve_whole_lp(problem); });
  };
  EXPECT_THAT(error_with([](auto& problem) { problem.min_cycle_s = problem.max_cycle_s = 20; }),
              HasSubstr("cycle of 28 s, but cycle max is 20"));
  EXPECT_THAT(error_with([](auto& problem) { problem.min_cycle_s = problem.max_cycle_s = 200; }),
              HasSubstr("cycle min is 200"));
  EXPECT_THAT(error_with([](auto& problem) { problem.streams[0].headway_s = NAN; }),
              HasSubstr("headway of stream 'main' is nan"));
  EXPECT_THAT(error_with([](auto& problem) { problem.groups.pop_back(); }),
              HasSubstr("'side' is in groups 0 times"));
  EXPECT_THAT(error_with([](auto& problem) {
                problem.groups = {{{{0}, {1}}}};
                problem.streams[0].min_green_s = 50;
                problem.streams[1].max_green_s = 20;
              }),
              HasSubstr("streams main need 54 s"));
}

TEST(TimingFile, NamesTheFieldAtFault) {
  const ScratchDirectory scratch;
  Json json = read_json(PROJECT_DIR "/examples/two-stage.json");
  json["streams"]["side"]["yellow"] = "long";
  write_atomically(scratch.path() / "a.json", to_text(json));
  EXPECT_THAT(error_of([&] { return read_timing_problem(scratch.path() / "a.json"); }),
              HasSubstr("a.json: streams.side.yellow is \"long\""));
}

TEST(Timing, MatchesAnIndependentSolver) {
  const fs::path folder = PROJECT_DIR "/../shared/plan-cases";
  if (!fs::exists(folder)) GTEST_SKIP() << folder << " is absent";
  const std::vector<std::string> lines = split(read_text(folder / "expected.csv"), "\n");
  ASSERT_GT(lines.size(), 1);
  for (size_t line = 1; line < lines.size(); ++line) {
    const std::vector<std::string> row = split(lines[line], ",");
    const auto solve = [&] { return solve_by_cuts(read_timing_problem(folder / row[0])).objective; };
    if (row[1] == "infeasible") {
      EXPECT_THAT(error_of(solve), HasSubstr("cannot all hold"));
    } else {
      EXPECT_NEAR(solve() / std::stod(row[1]), 1, 1e-6) << row[0];
    }
  }
}

}  // namespace
}  // namespace greenveil::test

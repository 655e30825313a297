#include <benchmark/benchmark.h>

#include <cmath>

#include "greenveil/control/paper/timing_cuts.hpp"
#include "greenveil/control/paper/timing_lp.hpp"
#include "support/stopwatch.hpp"
#include "support/timing_problems.hpp"

namespace greenveil::test {
namespace {

/// P2 on eight phases, by cuts and whole on Clp, on the same problems. The second argument is the load, in
/// percent: Clp needs a pivot for every scenario that overflows, so it does best when few do.
void cuts_against_clp(benchmark::State& state) {
  Random random(1, "problems");
  double whole_s = 0;
  double cuts_s = 0;
  double worst_gap = 0;
  while (state.KeepRunning()) {
    TimingProblem problem = random_problem(kEightPhases, static_cast<size_t>(state.range(0)), random);
    for (double& rate : problem.total_rates) rate *= static_cast<double>(state.range(1)) / 100;
    Timing whole;
    Timing cuts;
    whole_s += seconds_of([&] { whole = solve_whole_lp(problem); });
    cuts_s += seconds_of([&] { cuts = solve_by_cuts(problem); });
    worst_gap = std::max(worst_gap, std::abs(cuts.objective / whole.objective - 1));
  }
  state.counters["times_faster"] = whole_s / cuts_s;
  state.counters["cuts_us"] = 1e6 * cuts_s / static_cast<double>(state.iterations());
  state.counters["worst_gap"] = worst_gap;
}
BENCHMARK(cuts_against_clp)
    ->Args({400, 35})
    ->Args({400, 100})
    ->Iterations(100)
    ->Unit(benchmark::kMillisecond);
BENCHMARK(cuts_against_clp)
    ->Args({4000, 35})
    ->Args({4000, 100})
    ->Iterations(10)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace greenveil::test

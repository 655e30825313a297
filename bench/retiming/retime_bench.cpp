#include <benchmark/benchmark.h>

#include "greenveil/retiming/retime.hpp"
#include "support/made_up_survey.hpp"
#include "support/sites.hpp"
#include "support/stopwatch.hpp"

namespace greenveil::test {
namespace {

/// Eight-phase junctions 300 m apart, in rows of ten.
std::vector<Site> grid_of(size_t signals) {
  constexpr size_t kColumns = 10;
  enum Compass : size_t { kNorth, kEast, kSouth, kWest };
  std::vector<Site> sites(signals, reference_site());
  const auto join = [&](size_t first, Compass leg, size_t second, Compass back) {
    sites[first].legs[leg].neighbour = sites[second].id;
    sites[second].legs[back].neighbour = sites[first].id;
  };
  for (size_t number = 0; number < signals; ++number) {
    const size_t row = number / kColumns;
    sites[number].id = std::to_string(number);
    sites[number].centre = {300 * static_cast<double>(number % kColumns), 300 * static_cast<double>(row)};
    if (number % kColumns > 0) join(number - 1, kEast, number, kWest);
    if (row > 0) join(number - kColumns, kNorth, number, kSouth);
  }
  return sites;
}

double seconds_to_retime(size_t signals) {
  const std::vector<Site> sites = grid_of(signals);
  const Survey survey = made_up_survey(sites, 1).survey;
  return seconds_of(
      [&] { benchmark::DoNotOptimize(retime(present_signals_of(sites), survey, measure(survey))); });
}

void retime_a_grid(benchmark::State& state) {
  while (state.KeepRunning()) {
    const double few_s = seconds_to_retime(20);
    state.counters["20_signals_s"] = few_s;
    state.counters["200_over_20"] = seconds_to_retime(200) / few_s;
  }
}
BENCHMARK(retime_a_grid)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace greenveil::test

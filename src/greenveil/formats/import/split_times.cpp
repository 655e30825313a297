#include "greenveil/formats/import/split_times.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/signal/cycle_layout.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

CycleLayout cycle_of_phases(const std::vector<PhaseTiming>& phases) {
  if (phases.empty()) return {};
  return cycle_with(junction_of(Site{.phases = phases}), &Phase::own_green_s);
}

}  // namespace

SplitTimes times_between(const PhaseTiming& phase, double start_s, double end_s) {
  const double yellow_s = end_s - clearance_s(phase);
  return {start_s, yellow_s - phase.ped_clearance_s, yellow_s, end_s};
}

std::map<int, SplitTimes> split_times(const std::vector<PhaseTiming>& phases) {
  const std::vector<double> starts_s = cycle_of_phases(phases).green_starts_s;
  std::map<int, SplitTimes> times;
  for (size_t index = 0; index < phases.size(); ++index) {
    const PhaseTiming& phase = phases[index];
    times[phase.number] =
        times_between(phase, starts_s[index], starts_s[index] + phase.green_s + clearance_s(phase));
  }
  return times;
}

double cycle_length_s(const std::vector<PhaseTiming>& phases) {
  return std::max(1.0, std::round(100 * cycle_of_phases(phases).cycle_s) / 100);
}

double within_cycle_s(double seconds, double cycle_s) {
  const double cycle = std::max(1.0, std::round(100 * cycle_s));
  return std::fmod(std::fmod(std::round(100 * seconds), cycle) + cycle, cycle) / 100;
}

bool is_same_moment(double first_s, double second_s, double cycle_s) {
  return std::abs(std::remainder(first_s - second_s, cycle_s)) < kSameTimeS;
}

}  // namespace greenveil

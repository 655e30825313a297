#pragma once

#include <map>
#include <vector>

#include "greenveil/signal/site/site.hpp"

// Where a plan's phases fall in its cycle.

namespace greenveil {

/// Plans are written in tenths of a second.
constexpr double kSameTimeS = 0.051;

/// When a phase's parts come, from the first barrier.
struct SplitTimes {
  double start_s = 0;
  double dont_walk_s = 0;
  double yellow_s = 0;
  double end_s = 0;
};

[[nodiscard]] inline double clearance_s(const PhaseTiming& phase) {
  return phase.yellow_s + phase.red_clearance_s;
}

[[nodiscard]] SplitTimes times_between(const PhaseTiming& phase, double start_s, double end_s);

/// By phase number.
[[nodiscard]] std::map<int, SplitTimes> split_times(const std::vector<PhaseTiming>& phases);
[[nodiscard]] double cycle_length_s(const std::vector<PhaseTiming>& phases);

/// From 0 up to the cycle, in hundredths.
[[nodiscard]] double within_cycle_s(double seconds, double cycle_s);
[[nodiscard]] bool is_same_moment(double first_s, double second_s, double cycle_s);

}  // namespace greenveil

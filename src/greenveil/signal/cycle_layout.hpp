#pragma once

#include <algorithm>
#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// One cycle, from its first barrier.
struct CycleLayout {
  std::vector<double> green_starts_s;  ///< By phase.
  double cycle_s = 0;
};

/// `split_s(phase)` is how long a phase takes, with its change. Each barrier waits for the slowest ring.
template <typename SplitOf>
[[nodiscard]] CycleLayout lay_out_cycle(const Junction& junction, SplitOf split_s) {
  CycleLayout layout{std::vector<double>(junction.phases.size())};
  for (const Group& group : junction.groups) {
    double longest_s = 0;
    for (const std::vector<size_t>& ring : group.rings) {
      double ring_s = 0;
      for (const size_t phase : ring) {
        layout.green_starts_s[phase] = layout.cycle_s + ring_s;
        ring_s += split_s(phase);
      }
      longest_s = std::max(longest_s, ring_s);
    }
    layout.cycle_s += longest_s;
  }
  return layout;
}

/// When every green lasts as long as the given member says.
[[nodiscard]] inline CycleLayout cycle_with(const Junction& junction, double Phase::*green_s) {
  return lay_out_cycle(junction, [&](size_t phase) {
    return junction.phases[phase].*green_s + duration_s(junction.phases[phase].change);
  });
}

}  // namespace greenveil

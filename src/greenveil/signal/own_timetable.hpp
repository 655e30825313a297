#pragma once

#include <algorithm>
#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// When each phase's green starts, from the first barrier, if `green_s(phase)` gives how long each lasts.
template <typename GreenOf>
[[nodiscard]] std::vector<double> green_starts_s(const Junction& junction, GreenOf green_s) {
  std::vector<double> starts_s(junction.phases.size());
  double barrier_s = 0;
  for (const Group& group : junction.groups) {
    const double opening_s = barrier_s;
    for (const std::vector<size_t>& ring : group.rings) {
      double time_s = opening_s;
      for (const size_t phase : ring) {
        starts_s[phase] = time_s;
        time_s += green_s(phase) + duration_s(junction.phases[phase].change);
      }
      barrier_s = std::max(barrier_s, time_s);
    }
  }
  return starts_s;
}

[[nodiscard]] inline std::vector<double> own_green_starts_s(const Junction& junction) {
  return green_starts_s(junction, [&](size_t phase) { return junction.phases[phase].own_green_s; });
}

}  // namespace greenveil

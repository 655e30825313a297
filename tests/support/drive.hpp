#pragma once

#include <algorithm>

#include "support/sites.hpp"

namespace greenveil::test {

/// Through the reference junction from the west, with one wait at its line.
struct Drive {
  static constexpr double kSpeedMps = 15;
  /// From just outside the zone.
  static constexpr double kToTheLineS = 36;

  double start_s = 0;
  double wait_s = 0;

  [[nodiscard]] Fix at(double now_s) const {
    const double elapsed_s = std::max(0.0, now_s - start_s);
    const double waited_s = std::clamp(elapsed_s - kToTheLineS, 0.0, wait_s);
    Fix fix = queued_from_the_west(5 + kSpeedMps * (kToTheLineS - elapsed_s + waited_s));
    fix.speed_mps = waited_s > 0 && waited_s < wait_s ? 0 : kSpeedMps;
    return fix;
  }
};

}  // namespace greenveil::test

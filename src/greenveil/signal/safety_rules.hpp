#pragma once

#include <cstdint>
#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// The right of way that a link holds. A yellow keeps the priority of the green it ends.
enum class Right { kNone, kPermissiveYellow, kProtectedYellow, kPermissive, kProtected };

/// What a link holds when it shows `aspect` after holding `before`.
[[nodiscard]] Right right_after(Right before, char aspect);

/// Whether going from `before` to `after` gives a link a green, or a stronger one.
[[nodiscard]] constexpr bool gains_green(Right before, Right after) {
  return after >= Right::kPermissive && after > before;
}

struct LinkRules {
  double min_green_s = 0;
  double yellow_s = 0;
  bool must_be_served = false;
};

/// What may be shown at one junction, as a cabinet's monitor card would list it.
struct SafetyRules {
  std::vector<LinkRules> links;
  /// For each pair of links, one bit for each pair of rights that they may hold at once.
  std::vector<std::vector<uint32_t>> together;
  /// Seconds from the first link turning red until the second, if it conflicts, may turn green.
  std::vector<std::vector<double>> red_clearance_s;
  /// A link that has waited this long is hurried to: nothing is skipped, and other greens get their minimum.
  double max_wait_s = 0;
  /// The wait that even hurrying never exceeds.
  double longest_red_s = 0;

  [[nodiscard]] bool compatible(size_t first, Right first_right, size_t second, Right second_right) const;
};

constexpr double kDefaultMaxWaitS = 180;

/// Reads the rules off the junction's own sequence. `max_wait_s` is raised to its own plan's longest red.
[[nodiscard]] SafetyRules rules_for(const Junction& junction, double tick_s,
                                    double max_wait_s = kDefaultMaxWaitS);

}  // namespace greenveil

#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Where the pedestrians of one phase cross.
struct Crosswalk {
  size_t phase = 0;  ///< Places among the site's phases and legs.
  size_t leg = 0;

  bool operator==(const Crosswalk&) const = default;
};

/// One for each phase that has calls and a walk, in their order. It is beside the phase's through movement,
/// on its right, or failing that on another leg that only turning traffic uses meanwhile. A leg has at most
/// one.
[[nodiscard]] std::vector<Crosswalk> crosswalks_of(const Site& site);

/// A sentence for each phase that has calls but no crosswalk.
[[nodiscard]] std::vector<std::string> calls_without_a_crosswalk(const Site& site);

[[nodiscard]] inline bool passes_over(const Movement& movement, const Crosswalk& crosswalk) {
  return movement.from == crosswalk.leg || movement.to == crosswalk.leg;
}

[[nodiscard]] bool moves_in(const Movement& movement, int phase);

/// Sets every phase's calls to none, so that it has no crosswalk. Returns whether there were any.
bool drop_pedestrians(Site& site);

}  // namespace greenveil

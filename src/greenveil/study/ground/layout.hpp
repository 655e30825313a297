#pragma once

#include <string>
#include <vector>

#include "greenveil/privacy/random.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

[[nodiscard]] inline double between(double low, double high, Random& random) {
  return low + (high - low) * random.unit();
}

/// One road at a made-up junction.
struct LegSketch {
  std::string name;
  double bearing_deg = 0;
  size_t lanes = 1;  ///< Each way, without bays.
  double speed_kmh = 50;
  double volume_vph = 0;  ///< Coming in.
};

/// A site with those legs and no phases, whose turn bays and turning shares are drawn at random.
[[nodiscard]] Site draw_site(const std::string& id, const std::vector<LegSketch>& legs, Random& random);

}  // namespace greenveil

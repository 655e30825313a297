#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"

// Rings that are stated outright, rather than inferred from a program's stages.

namespace greenveil {

/// The parameter of a SUMO program that holds its rings, as `to_parameter` writes them.
constexpr const char* kRingsParameter = "greenveil.rings";

struct RingPhase {
  int number = 0;
  int barrier = 0;
  int ring = 0;
  std::string state;
  double min_green_s = 0;
  double max_green_s = 0;
  double own_green_s = 0;
  double yellow_s = 0;
  double red_clearance_s = 0;
  bool always_served = false;
  std::optional<Walk> walk = {};
};

/// Barriers are served in rising order, and a ring's phases between them as listed. The junction's phases
/// keep their places in the list. A link that the next phase of its ring also serves stays green in between.
[[nodiscard]] Junction junction_of_rings(std::string id, std::vector<Link> links,
                                         const std::vector<RingPhase>& phases);

[[nodiscard]] std::string to_parameter(const std::vector<RingPhase>& phases);

/// Throws Uncontrollable unless `text` gives phases for that many links.
[[nodiscard]] std::vector<RingPhase> ring_phases_from(const std::string& text, size_t links);

}  // namespace greenveil

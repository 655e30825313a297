#pragma once

#include <string>

#include "greenveil/sim/site/corridor.hpp"

// What a network with crossings needs beyond its sidewalks.

namespace greenveil {

/// For the movement's connections, so that it flows as it would with no crossing while nobody is there. Empty
/// for most.
[[nodiscard]] std::string sight_attribute(const Site& site, size_t movement);

/// netconvert would drop a program's conditions, so those with walks go into its `xml` afterwards. Their
/// detectors go in too, so that the network runs whatever additional files are given.
void add_walks(const Corridor& corridor, std::string& xml);

}  // namespace greenveil

#pragma once

#include <string>

#include "greenveil/sim/site/corridor.hpp"

namespace greenveil {

/// SUMO flows with random arrivals that give every movement its volume in every period. Where two
/// neighbours' volumes differ, the difference starts or ends on the road between them.
[[nodiscard]] std::string demand_xml(const Corridor& corridor);

}  // namespace greenveil

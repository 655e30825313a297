#pragma once

#include <string>
#include <vector>

#include "greenveil/sim/site/corridor.hpp"

// SUMO 1.15 ignores the loop of a lane whose turn has to yield, even if only to pedestrians, and would end
// its green on a queue. So an actuated program with crossings has loops and a rule of its own, which are
// those that SUMO gives the same junction with no crossings.

namespace greenveil {

/// `inductionLoop` elements for an actuated site with crosswalks, and none for any other.
[[nodiscard]] std::string gap_loops_xml(const Corridor& corridor, size_t site);

/// For each stage of the present plan, a SUMO expression: all the loops that extend it see a gap.
[[nodiscard]] std::vector<std::string> gap_conditions(Site site);

}  // namespace greenveil

#pragma once

#include <cstdint>
#include <string>

#include "greenveil/sim/site/corridor.hpp"
#include "greenveil/sim/site/departures.hpp"

namespace greenveil {

/// One for each call, at random times and from either kerb. Each walks across one crosswalk and no further.
[[nodiscard]] Departures pedestrians_of(const Corridor& corridor, uint64_t seed);

/// Adds detectors that see who waits at each crosswalk to `network`, the text that netconvert wrote.
void add_buttons(const Corridor& corridor, std::string& network);

}  // namespace greenveil

#pragma once

#include <cstdint>
#include <string>

#include "greenveil/sim/site/corridor.hpp"
#include "greenveil/sim/site/departures.hpp"

namespace greenveil {

/// One for each call, at random times and from either kerb. Each walks across one crosswalk and no further.
[[nodiscard]] Departures pedestrians_of(const Corridor& corridor, uint64_t seed);

/// A detector at each kerb of each crosswalk, which sees those who wait to cross it. `network` is the text
/// that netconvert wrote.
[[nodiscard]] std::string buttons_xml(const Corridor& corridor, const std::string& network);

}  // namespace greenveil

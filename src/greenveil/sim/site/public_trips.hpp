#pragma once

#include <vector>

#include "greenveil/sim/site/corridor.hpp"
#include "greenveil/sim/site/departures.hpp"

namespace greenveil {

/// The buses of every line. Throws InputError if a line forks or runs in a circle.
[[nodiscard]] Departures buses_of(const Corridor& corridor, uint64_t seed);

/// Each enters by a random outer leg and makes random movements. They obey the lights.
[[nodiscard]] Departures emergency_vehicles_of(const Corridor& corridor, uint64_t seed);

}  // namespace greenveil

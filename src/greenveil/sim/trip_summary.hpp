#pragma once

#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/sim/sumo/trips.hpp"

namespace greenveil {

/// The fields of a summary that come from the trips.
[[nodiscard]] Json to_json(const TripFigures& trips);

/// What a reader of those must know of trips that SUMO cut short.
[[nodiscard]] std::vector<std::string> notes_on(const TripFigures& trips);

}  // namespace greenveil

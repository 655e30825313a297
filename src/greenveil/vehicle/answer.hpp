#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "greenveil/privacy/query.hpp"

namespace greenveil {

/// What one vehicle knows of itself at one signal (Section 3.2). It never leaves the vehicle.
struct VehicleState {
  std::optional<uint16_t> link;  ///< None once it is past the line, or on a turn with no signal.
  double distance_m = 0;         ///< To the stop line.
  double speed_mps = 0;
  double free_arrival_s = 0;  ///< When it would reach, or have reached, the line at its own free speed.
};

/// The vehicle's private value for every cell: finite, never negative, not yet clipped.
[[nodiscard]] std::vector<double> answer(const Query& query, const VehicleState& state);

}  // namespace greenveil

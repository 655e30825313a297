#include "greenveil/sim/sumo/exact_fix.hpp"

#include <libsumo/Vehicle.h>

namespace greenveil {

std::optional<Fix> exact_fix(const std::string& vehicle, std::optional<Turn> turn) {
  using libsumo::Vehicle;
  const double speed_mps = Vehicle::getSpeed(vehicle);
  if (speed_mps < 0) return std::nullopt;
  const libsumo::TraCIPosition position = Vehicle::getPosition(vehicle);
  return Fix{.point = {position.x, position.y},
             .speed_mps = speed_mps,
             .heading_deg = Vehicle::getAngle(vehicle),
             .turn = turn,
             .parked = speed_mps <= 0 && Vehicle::getStopState(vehicle) != 0};
}

}  // namespace greenveil

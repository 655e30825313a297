#include "greenveil/sim/sumo/exact_fix.hpp"

#include <libsumo/Vehicle.h>

namespace greenveil {

std::optional<Fix> exact_fix(const std::string& vehicle, std::optional<Turn> turn) {
  using Sumo = libsumo::Vehicle;
  const double speed_mps = Sumo::getSpeed(vehicle);
  if (speed_mps < 0) return std::nullopt;
  const libsumo::TraCIPosition position = Sumo::getPosition(vehicle);
  return Fix{.point = {position.x, position.y},
             .speed_mps = speed_mps,
             .heading_deg = Sumo::getAngle(vehicle),
             .turn = turn,
             .parked = speed_mps <= 0 && Sumo::getStopState(vehicle) != 0};
}

}  // namespace greenveil

#pragma once

#include <string_view>

#include "greenveil/signal/road_users.hpp"

namespace greenveil {

/// For one of SUMO's vehicle classes. Coaches run to no local timetable, and so count as cars.
[[nodiscard]] constexpr RoadUser road_user_of(std::string_view vehicle_class) {
  if (vehicle_class == "bus") return RoadUser::kBus;
  if (vehicle_class == "tram" || vehicle_class == "rail_urban") return RoadUser::kTram;
  if (vehicle_class == "emergency") return RoadUser::kEmergency;
  if (vehicle_class == "pedestrian") return RoadUser::kPedestrian;
  return vehicle_class == "bicycle" ? RoadUser::kBicycle : RoadUser::kCar;
}

}  // namespace greenveil

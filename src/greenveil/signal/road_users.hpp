#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace greenveil {

/// Lorries, vans and motorcycles count as cars.
enum class RoadUser : uint8_t { kCar, kBicycle, kBus, kTram, kEmergency, kPedestrian };

constexpr std::array<std::string_view, 6> kRoadUserNames = {"car",  "bicycle",   "bus",
                                                            "tram", "emergency", "pedestrian"};

[[nodiscard]] constexpr std::string_view name_of(RoadUser user) {
  return kRoadUserNames[static_cast<size_t>(user)];
}

/// Only these ask for priority, and they do so openly.
[[nodiscard]] constexpr bool is_public_vehicle(RoadUser user) {
  return user == RoadUser::kBus || user == RoadUser::kTram || user == RoadUser::kEmergency;
}

/// People in one road user of each kind.
struct Occupancies {
  std::array<double, kRoadUserNames.size()> people = {1.2, 1, 30, 80, 2, 1};

  [[nodiscard]] double operator[](RoadUser user) const { return people[static_cast<size_t>(user)]; }
  [[nodiscard]] double& operator[](RoadUser user) { return people[static_cast<size_t>(user)]; }
  bool operator==(const Occupancies&) const = default;
};

}  // namespace greenveil

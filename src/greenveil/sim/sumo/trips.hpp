#pragma once

#include <array>
#include <filesystem>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "greenveil/signal/road_users.hpp"
#include "greenveil/sim/sumo/trip_file.hpp"

namespace greenveil {

/// Trips count if they were due to depart in this period, and lights if they were shown in it.
struct ScoredPeriod {
  double begin_s = -std::numeric_limits<double>::infinity();
  double end_s = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool contains(double time_s) const { return time_s >= begin_s && time_s < end_s; }
};

template <typename Value>
using ByRoadUser = std::array<Value, kRoadUserNames.size()>;

/// What SUMO's trip file leaves out, and so has to be seen during the run.
struct TripSightings {
  std::map<std::string, RoadUser> kinds;   ///< By vehicle type.
  std::vector<VehicleTrip> discarded;      ///< Each as if it had waited until the run ended.
  std::map<std::string, double> walked_m;  ///< By person, of the walks that are unfinished.
  ByRoadUser<double> longest_wait_s{};
  bool removes_the_stuck = false;  ///< Otherwise a teleport that ends a trip has taken it to its end.
};

struct ClassFigures {
  size_t count = 0;
  double delay_s = 0;
  double longest_wait_s = 0;
};

struct TripFigures {
  size_t vehicles = 0;
  size_t unfinished = 0;  ///< Vehicles and persons still on their way, never inserted, discarded or removed.
  double delay_s = 0;     ///< Mean of the vehicles' timeLoss + departDelay.
  double stops = 0;
  size_t discarded = 0;
  size_t removed = 0;
  ByRoadUser<ClassFigures> by_class{};
  double people = 0;
  double person_delay_s = 0;
};

/// `end_s` is when the simulation stopped. With no sightings, every vehicle is a car.
[[nodiscard]] TripFigures read_trips(const std::filesystem::path& file, const ScoredPeriod& period,
                                     double end_s, const TripSightings& seen = {},
                                     const Occupancies& occupancies = {});

}  // namespace greenveil

#pragma once

#include <string>
#include <unordered_map>

#include "greenveil/sim/sumo/discards.hpp"
#include "greenveil/sim/sumo/trips.hpp"

namespace greenveil {

/// Follows every vehicle and person for what the trip file will not say. Nothing in it reaches a controller.
class Census {
 public:
  explicit Census(const ScoredPeriod& period);

  /// Call after every step.
  void update(double now_s);

  /// Call before the simulation is closed.
  [[nodiscard]] TripSightings sightings(double end_s) const;

 private:
  struct Driving {
    RoadUser kind = RoadUser::kCar;
    double next_look_s = 0;
  };

  struct Travelling {
    bool scored = false;
    int stages_left = -1;
    bool walking = false;
    double walked_m = 0;
  };

  void add_vehicles(const std::vector<std::string>& ids, double now_s);
  void follow_vehicles(double now_s);
  void follow_persons(double now_s);

  ScoredPeriod period_;
  double step_s_;
  std::unordered_map<std::string, Driving> vehicles_;
  std::unordered_map<std::string, Travelling> persons_;
  ByRoadUser<double> longest_wait_s_{};
  DiscardWatch discards_;
};

}  // namespace greenveil

#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/sim/sumo/trip_file.hpp"

namespace greenveil {

/// Notices the trips that SUMO drops, without a word, when they have waited `max-depart-delay` to enter.
class DiscardWatch {
 public:
  DiscardWatch();

  /// Call after every step.
  void update(double now_s);

  /// Each as if it had waited until `end_s`.
  [[nodiscard]] std::vector<VehicleTrip> trips(double end_s) const;

 private:
  struct Expected {
    std::string type;
    std::optional<double> due_s;  ///< None until it is seen waiting.
  };

  void note_loaded(double step_began_s);

  bool discards_ = false;
  bool at_first_try_ = false;  ///< The limit is under a step, so a trip can go before it is seen waiting.
  std::map<std::string, Expected> expected_;
  std::vector<VehicleTrip> discarded_;
};

}  // namespace greenveil

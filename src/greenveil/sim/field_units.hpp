#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "greenveil/sim/field_conditions.hpp"
#include "greenveil/sim/fleet.hpp"
#include "greenveil/sim/sumo/signal_maps.hpp"
#include "greenveil/vehicle/whereabouts.hpp"

namespace greenveil {

/// The connected vehicles' on-board units under field conditions. Each chooses its junction and finds its
/// place there from its own fixes, so it can be at a signal that it will never pass.
class FieldUnits {
 public:
  FieldUnits(const std::vector<std::string>& signals, const RunSettings& settings);

  /// The vehicle must stay where it is until it is removed.
  void equip(Vehicle& vehicle);
  void remove(const std::string& id);

  /// Call once a second.
  void take_fixes(double now_s);

  /// In order of joining.
  [[nodiscard]] const std::vector<Visit*>& participants(size_t signal) const { return participants_[signal]; }
  [[nodiscard]] VehicleState state_of(const Visit& visit, double now_s) const;

  [[nodiscard]] const Whereabouts& whereabouts(const std::string& id) const {
    return units_.at(id).whereabouts;
  }

  /// What route guidance calls the way over a stop line.
  [[nodiscard]] std::optional<Turn> turn_between(const std::string& from_edge,
                                                 const std::string& to_edge) const;

 private:
  struct Unit {
    Vehicle& vehicle;
    Receiver receiver;
    Whereabouts whereabouts;
    std::optional<size_t> signal;
    std::map<size_t, Visit> visits;  ///< By signal. Each keeps its budget until the unit is well clear.
  };

  void move_to(std::optional<size_t> signal, Unit& unit);

  const RunSettings& settings_;
  std::shared_ptr<Atlas> atlas_ = std::make_shared<Atlas>();
  Turns turns_;
  std::map<std::string, Unit> units_;
  std::vector<std::vector<Visit*>> participants_;
};

}  // namespace greenveil

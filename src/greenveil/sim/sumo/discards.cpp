#include "greenveil/sim/sumo/discards.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/Vehicle.h>

#include <unordered_set>

#include "greenveil/sim/sumo/times.hpp"

namespace greenveil {
namespace {

using libsumo::Simulation;

/// None if SUMO no longer has the vehicle, which libsumo 1.15 has no other way to ask.
std::optional<std::string> type_of(const std::string& vehicle) {
  try {
    return libsumo::Vehicle::getTypeID(vehicle);
  } catch (const libsumo::TraCIException&) {
    return std::nullopt;
  }
}

}  // namespace

DiscardWatch::DiscardWatch() {
  const double limit_s = parse_sumo_time(Simulation::getOption("max-depart-delay")).value_or(-1);
  discards_ = limit_s >= 0;
  at_first_try_ = discards_ && limit_s < Simulation::getDeltaT();
  if (!at_first_try_) return;
  for (const std::string& id : Simulation::getLoadedIDList()) {
    if (const std::optional<std::string> type = type_of(id)) expected_[id].type = *type;
  }
}

void DiscardWatch::note_loaded(double step_began_s) {
  for (const std::string& id : Simulation::getLoadedIDList()) {
    const std::optional<std::string> type = type_of(id);
    if (type) {
      expected_[id].type = *type;
    } else if (Simulation::getScale() >= 1) {
      // Scaling the demand down drops vehicles as they load too, and those were never trips.
      expected_.emplace(id, Expected{"", step_began_s});
    }
  }
}

void DiscardWatch::update(double now_s) {
  if (!discards_) return;
  const double step_began_s = now_s - Simulation::getDeltaT();
  if (at_first_try_) note_loaded(step_began_s);
  for (const std::string& id : Simulation::getDepartedIDList()) expected_.erase(id);
  std::unordered_set<std::string> waiting;
  for (const std::string& id : Simulation::getPendingVehicles()) {
    waiting.insert(id);
    Expected& vehicle = expected_[id];
    if (!vehicle.due_s) vehicle = {type_of(id).value_or(""), step_began_s};
  }
  std::erase_if(expected_, [&](const auto& entry) {
    if (waiting.contains(entry.first) || type_of(entry.first)) return false;
    discarded_.push_back({entry.first, entry.second.type, entry.second.due_s.value_or(step_began_s)});
    return true;
  });
}

std::vector<VehicleTrip> DiscardWatch::trips(double end_s) const {
  std::vector<VehicleTrip> trips = discarded_;
  for (VehicleTrip& trip : trips) trip.delay_s = end_s - trip.due_s;
  return trips;
}

}  // namespace greenveil

#include "greenveil/sim/field_units.hpp"

#include "greenveil/sim/sumo/exact_fix.hpp"

namespace greenveil {

FieldUnits::FieldUnits(const std::vector<std::string>& signals, const RunSettings& settings)
    : settings_(settings), participants_(signals.size()) {
  SignalMaps geometry = read_signal_maps(signals, settings.zone_m);
  for (SiteMap& map : geometry.maps) atlas_->learn(std::move(map));
  turns_ = std::move(geometry.turns);
}

void FieldUnits::equip(Vehicle& vehicle) {
  units_.emplace(vehicle.id, Unit{vehicle, Receiver(settings_.seed, vehicle.id), Whereabouts(atlas_)});
}

void FieldUnits::remove(const std::string& id) {
  const auto found = units_.find(id);
  if (found == units_.end()) return;
  move_to(std::nullopt, found->second);
  units_.erase(found);
}

void FieldUnits::take_fixes(double now_s) {
  for (auto& [id, unit] : units_) {
    if (const std::optional<Fix> truth = exact_fix(id, unit.vehicle.next_turn))
      unit.whereabouts.observe(unit.receiver.read(*truth, now_s), now_s);
    const std::optional<size_t> signal = unit.whereabouts.junction_number(now_s);
    if (signal != unit.signal) move_to(signal, unit);
  }
}

void FieldUnits::move_to(std::optional<size_t> signal, Unit& unit) {
  if (unit.signal) std::erase(participants_[*unit.signal], &unit.visits.at(*unit.signal));
  std::erase_if(unit.visits,
                [&](const auto& entry) { return unit.whereabouts.has_left(atlas_->map(entry.first).id); });
  unit.signal = signal;
  if (!signal) return;
  const Visit fresh{.vehicle = &unit.vehicle, .signal = *signal, .budget = Budget(settings_.control.epsilon)};
  participants_[*signal].push_back(&unit.visits.emplace(*signal, fresh).first->second);
}

VehicleState FieldUnits::state_of(const Visit& visit, double now_s) const {
  return units_.at(visit.vehicle->id).whereabouts.state_at(atlas_->map(visit.signal).id, now_s);
}

std::optional<Turn> FieldUnits::turn_between(const std::string& from_edge, const std::string& to_edge) const {
  const auto found = turns_.find({from_edge, to_edge});
  return found == turns_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace greenveil

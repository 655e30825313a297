#include "greenveil/sim/fleet.hpp"

#include <libsumo/Lane.h>
#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include <algorithm>
#include <limits>

#include "greenveil/privacy/random.hpp"
#include "greenveil/sim/field_units.hpp"

namespace greenveil {
namespace {

using Sumo = libsumo::Vehicle;

/// How soon a new route is noticed.
constexpr double kLongestUnwatchedS = 15;
const libsumo::TraCIColor kConnectedColour(0, 200, 255);
const libsumo::TraCIColor kUnconnectedColour(150, 150, 150);

void add_delay(const Visit& visit, Fleet::Delay& delay) {
  ++delay.vehicles;
  delay.total_s += std::max(0.0, Sumo::getTimeLoss(visit.vehicle->id) - visit.time_loss_at_entry_s);
}

}  // namespace

bool is_connected(const RunSettings& settings, const std::string& vehicle) {
  return unit_hash(settings.seed, vehicle) < settings.penetration;
}

Fleet::Fleet(std::vector<std::string> signal_ids, const RunSettings& settings)
    : signal_ids_(std::move(signal_ids)),
      settings_(settings),
      visits_(signal_ids_.size()),
      delays_(signal_ids_.size()),
      next_update_s_(libsumo::Simulation::getTime()) {
  for (size_t signal = 0; signal < signal_ids_.size(); ++signal) {
    for (const std::string& lane : libsumo::TrafficLight::getControlledLanes(signal_ids_[signal])) {
      const std::string edge = libsumo::Lane::getEdgeID(lane);
      line_at_end_of_[edge] = {0, signal, edge, libsumo::Lane::getLength(lane)};
    }
  }
  if (settings.conditions == Conditions::kField && mechanism_of(settings))
    units_ = std::make_unique<FieldUnits>(signal_ids_, settings);
  // A saved state starts with vehicles on the road.
  for (const std::string& id : Sumo::getIDList()) add(id);
}

Fleet::~Fleet() = default;

void Fleet::add(const std::string& id) {
  Vehicle& vehicle = vehicles_[id];
  vehicle.id = id;
  if (settings_.trip_epsilon) vehicle.budget = Budget(*settings_.trip_epsilon);
  vehicle.connected = is_connected(settings_, id);
  if (units_ && vehicle.connected) units_->equip(vehicle);
  if (settings_.gui) Sumo::setColor(id, vehicle.connected ? kConnectedColour : kUnconnectedColour);
}

void Fleet::update(double now_s, bool scored) {
  scored_ = scored;
  for (const std::string& id : libsumo::Simulation::getDepartedIDList()) add(id);
  for (const std::string& id : libsumo::Simulation::getArrivedIDList()) {
    const auto found = vehicles_.find(id);
    if (found == vehicles_.end()) continue;
    end(found->second.approaching);
    end(found->second.leaving);
    if (units_) units_->remove(id);
    vehicles_.erase(found);
  }
  if (now_s < next_update_s_ - kInstantS) return;
  next_update_s_ = now_s + 1;
  for (auto& [id, vehicle] : vehicles_) {
    const double odometer_m = Sumo::getDistance(id);
    const bool on_road = odometer_m >= 0;
    if (!on_road || (odometer_m < vehicle.next_look_m && now_s < vehicle.next_look_s)) continue;
    look_at(vehicle, odometer_m);
    vehicle.next_look_s = now_s + kLongestUnwatchedS;
  }
  if (units_) units_->take_fixes(now_s);
}

void Fleet::read_route(Vehicle& vehicle) const {
  std::string route = Sumo::getRouteID(vehicle.id);
  if (route == vehicle.route) return;
  vehicle.route = std::move(route);
  vehicle.stop_lines.clear();
  const std::vector<std::string> edges = Sumo::getRoute(vehicle.id);
  for (size_t index = 0; index + 1 < edges.size(); ++index) {
    const auto line = line_at_end_of_.find(edges[index]);
    if (line == line_at_end_of_.end()) continue;
    Vehicle::StopLine& stop_line = vehicle.stop_lines.emplace_back(line->second);
    stop_line.route_index = static_cast<int>(index);
    if (units_) stop_line.turn = units_->turn_between(edges[index], edges[index + 1]);
  }
}

void Fleet::look_at(Vehicle& vehicle, double odometer_m) {
  read_route(vehicle);
  const int route_index =
      Sumo::getRouteIndex(vehicle.id) + static_cast<int>(Sumo::getRoadID(vehicle.id).starts_with(':'));
  const auto line =
      std::ranges::lower_bound(vehicle.stop_lines, route_index, {}, &Vehicle::StopLine::route_index);
  const double ahead_m =
      line == vehicle.stop_lines.end()
          ? std::numeric_limits<double>::infinity()
          : std::max(0.0, Sumo::getDrivingDistance(vehicle.id, line->edge, line->position_m));
  const bool in_range = ahead_m <= settings_.zone_m;
  vehicle.next_turn = line == vehicle.stop_lines.end() ? std::nullopt : line->turn;

  if (vehicle.approaching && !(in_range && line->signal == vehicle.approaching->signal)) {
    if (scored_) add_delay(*vehicle.approaching, delays_[vehicle.approaching->signal]);
    end(vehicle.leaving);
    vehicle.leaving = std::move(vehicle.approaching);
    vehicle.leaving->passed_at_m = odometer_m;
  }
  if (vehicle.leaving && odometer_m >= *vehicle.leaving->passed_at_m + settings_.zone_m) end(vehicle.leaving);
  if (in_range && !vehicle.approaching) {
    if (vehicle.leaving && vehicle.leaving->signal == line->signal) {
      // It has turned back without leaving the zone, so this is the same visit.
      vehicle.approaching = std::move(vehicle.leaving);
      vehicle.approaching->passed_at_m.reset();
    } else {
      vehicle.approaching = std::make_unique<Visit>(Visit{&vehicle, line->signal});
      vehicle.approaching->budget = Budget(settings_.control.epsilon);
      visits_[line->signal].push_back(vehicle.approaching.get());
    }
    vehicle.approaching->time_loss_at_entry_s = Sumo::getTimeLoss(vehicle.id);
  }
  vehicle.next_look_m = odometer_m + (in_range ? ahead_m : ahead_m - settings_.zone_m);
  if (vehicle.leaving)
    vehicle.next_look_m = std::min(vehicle.next_look_m, *vehicle.leaving->passed_at_m + settings_.zone_m);
}

void Fleet::end(std::unique_ptr<Visit>& visit) {
  if (visit) std::erase(visits_[visit->signal], visit.get());
  visit.reset();
}

Fleet::Delay Fleet::delay_at(size_t signal) const {
  Delay delay = delays_[signal];
  for (const Visit* visit : visits_[signal]) {
    if (scored_ && !visit->passed_at_m) add_delay(*visit, delay);
  }
  return delay;
}

bool Fleet::slower_than(const Visit& visit, double speed_mps) {
  return !visit.passed_at_m && Sumo::getSpeed(visit.vehicle->id) < speed_mps;
}

VehicleState Fleet::state_of(const Visit& visit, double now_s) const {
  if (visit.passed_at_m) return {};
  const std::string& id = visit.vehicle->id;
  const double speed_mps = Sumo::getSpeed(id);
  const bool at_a_stop = speed_mps <= 0 && Sumo::getStopState(id) != 0;
  if (speed_mps < 0 || at_a_stop) return {};
  // A joined signal is listed once for each of its stop lines. The nearest is the one that holds the vehicle.
  const std::vector<libsumo::TraCINextTLSData> signals = Sumo::getNextTLS(id);
  const auto next = std::ranges::find(signals, signal_ids_[visit.signal], &libsumo::TraCINextTLSData::id);
  if (next == signals.end() || next->dist > settings_.zone_m) return {};
  const double delay_s = Sumo::getTimeLoss(id) - visit.time_loss_at_entry_s;
  const double free_speed_mps = std::max(1.0, Sumo::getAllowedSpeed(id));
  return {static_cast<uint16_t>(next->tlIndex), next->dist, speed_mps,
          now_s + next->dist / free_speed_mps - delay_s};
}

std::vector<Visit*> Fleet::participants(size_t signal) const {
  if (units_) return units_->participants(signal);
  std::vector<Visit*> connected = visits_[signal];
  std::erase_if(connected, [](const Visit* visit) { return !visit->vehicle->connected; });
  return connected;
}

VehicleState Fleet::believed_state_of(const Visit& visit, double now_s) const {
  return units_ ? units_->state_of(visit, now_s) : state_of(visit, now_s);
}

}  // namespace greenveil

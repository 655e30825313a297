#include "greenveil/sim/sumo/census.hpp"

#include <libsumo/Person.h>
#include <libsumo/Simulation.h>
#include <libsumo/TraCIConstants.h>
#include <libsumo/Vehicle.h>
#include <libsumo/VehicleType.h>

#include <algorithm>

#include "greenveil/signal/junction.hpp"
#include "greenveil/sim/sumo/options.hpp"
#include "greenveil/sim/sumo/vehicle_classes.hpp"

namespace greenveil {

using libsumo::Person;
using libsumo::Simulation;

Census::Census(const ScoredPeriod& period) : period_(period), step_s_(Simulation::getDeltaT()) {
  // A saved state starts with vehicles on the road.
  add_vehicles(libsumo::Vehicle::getIDList(), Simulation::getTime());
}

void Census::add_vehicles(const std::vector<std::string>& ids, double now_s) {
  if (!period_.contains(now_s)) return;
  for (const std::string& id : ids)
    vehicles_[id] = {road_user_of(libsumo::Vehicle::getVehicleClass(id)), now_s};
}

void Census::update(double now_s) {
  follow_vehicles(now_s);
  follow_persons(now_s);
  discards_.update(now_s);
}

void Census::follow_vehicles(double now_s) {
  std::vector<std::string> departed = Simulation::getDepartedIDList();
  for (const std::string& id : Simulation::getArrivedIDList()) {
    if (vehicles_.erase(id) == 0) std::erase(departed, id);
  }
  add_vehicles(departed, now_s - step_s_);
  for (auto& [id, vehicle] : vehicles_) {
    if (now_s < vehicle.next_look_s - kInstantS) continue;
    const double stood_s = libsumo::Vehicle::getWaitingTime(id);
    double& longest_s = longest_wait_s_[static_cast<size_t>(vehicle.kind)];
    longest_s = std::max(longest_s, stood_s);
    // It cannot beat the record any sooner.
    vehicle.next_look_s = now_s + longest_s - std::max(0.0, stood_s);
  }
}

void Census::follow_persons(double now_s) {
  const std::vector<std::string> present = Person::getIDList();
  double& longest_s = longest_wait_s_[static_cast<size_t>(RoadUser::kPedestrian)];
  for (const std::string& id : present) {
    Travelling& person =
        persons_.try_emplace(id, Travelling{period_.contains(now_s - step_s_)}).first->second;
    if (const int left = Person::getRemainingStages(id); left != person.stages_left)
      person = {person.scored, left, Person::getStage(id).type == libsumo::STAGE_WALKING};
    if (!person.walking || !person.scored) continue;
    person.walked_m += step_s_ * Person::getSpeed(id);
    longest_s = std::max(longest_s, Person::getWaitingTime(id));
  }
  if (persons_.size() <= 2 * present.size()) return;
  decltype(persons_) remaining;
  for (const std::string& id : present) remaining.insert(persons_.extract(id));
  persons_ = std::move(remaining);
}

TripSightings Census::sightings(double end_s) const {
  TripSightings seen{.discarded = discards_.trips(end_s), .longest_wait_s = longest_wait_s_};
  seen.removes_the_stuck = is_switched_on(Simulation::getOption("time-to-teleport.remove"));
  for (const std::string& type : libsumo::VehicleType::getIDList())
    seen.kinds[type] = road_user_of(libsumo::VehicleType::getVehicleClass(type));
  for (const auto& [id, person] : persons_) seen.walked_m[id] = person.walked_m;
  return seen;
}

}  // namespace greenveil

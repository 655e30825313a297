#include "greenveil/testbed/road.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include <algorithm>

#include "greenveil/privacy/random.hpp"
#include "greenveil/sim/site/corridor.hpp"
#include "greenveil/sim/site/scenario.hpp"
#include "greenveil/sim/sumo/command.hpp"
#include "greenveil/sim/sumo/exact_fix.hpp"
#include "greenveil/sim/sumo/signal_reader.hpp"
#include "greenveil/sim/sumo/vehicle_classes.hpp"

namespace greenveil {
namespace {

using libsumo::Simulation;
using libsumo::Vehicle;

std::optional<PublicRole> public_role_of(RoadUser user) {
  if (!is_public_vehicle(user)) return std::nullopt;
  if (user == RoadUser::kEmergency) return PublicRole::kAmbulance;
  return user == RoadUser::kBus ? PublicRole::kBus : PublicRole::kTram;
}

std::optional<PublicFix::Stop> next_stop_of(const std::string& vehicle) {
  const std::vector<libsumo::TraCINextStopData> stops = Vehicle::getStops(vehicle, 1);
  if (stops.empty()) return std::nullopt;
  const libsumo::TraCINextStopData& stop = stops.front();
  const double dwell_s = std::max(0.0, stop.duration);
  if (Vehicle::getStopState(vehicle) != 0)
    return PublicFix::Stop{0, std::max(dwell_s, stop.until - Simulation::getTime())};
  const double ahead_m =
      Vehicle::getDrivingDistance(vehicle, stop.lane.substr(0, stop.lane.rfind('_')), stop.endPos);
  return ahead_m < 0 ? std::nullopt : std::optional(PublicFix::Stop{ahead_m, dwell_s});
}

}  // namespace

Road::Road(const std::vector<Site>& sites, const RunSettings& settings)
    : sites_(sites), settings_(settings), trip_file_(folder_.path() / "tripinfo.xml") {
  const Corridor corridor(sites);
  for (size_t site = 0; site < sites.size(); ++site) {
    for (const Movement& movement : sites[site].movements)
      turns_[{corridor.approach({site, movement.from}).back().edge,
              corridor.exit({site, movement.to}).edge}] = movement.turn;
  }
  settings_.sumo_arguments.emplace_back("--no-warnings");
  Simulation::start(
      sumo_command(write_scenario(sites, folder_.path(), settings.seed), settings_, trip_file_).words);
  const LaneFeeders feeders = read_lane_feeders();
  const std::vector<Program> programs = read_signals(settings.zone_m).programs;
  for (Site& site : sites_) {
    const auto program = std::ranges::find(programs, site.id, &Program::id);
    if (program == programs.end()) throw std::runtime_error("SUMO has no signal for junction " + site.id);
    site.loops = sensors_.emplace_back(site, *program, settings.detectors, feeders).loops();
  }
}

Road::~Road() {
  if (Simulation::isLoaded()) Simulation::close();
}

std::map<int, Turn> Road::turns_of(const std::string& vehicle) const {
  const std::vector<std::string> edges = Vehicle::getRoute(vehicle);
  std::map<int, Turn> turns;
  for (size_t index = 0; index + 1 < edges.size(); ++index) {
    const auto found = turns_.find({edges[index], edges[index + 1]});
    if (found != turns_.end()) turns[static_cast<int>(index)] = found->second;
  }
  return turns;
}

Road::Readings Road::step(const std::vector<std::string>& lights) {
  for (size_t site = 0; site < sites_.size(); ++site)
    libsumo::TrafficLight::setRedYellowGreenState(sites_[site].id, lights[site]);
  Simulation::step();
  for (const std::string& id : Simulation::getDepartedIDList()) {
    const RoadUser user = seen_.kinds[Vehicle::getTypeID(id)] = road_user_of(Vehicle::getVehicleClass(id));
    const std::optional<PublicRole> role = settings_.priority ? public_role_of(user) : std::nullopt;
    if (!role && unit_hash(settings_.seed, id) >= settings_.penetration) continue;
    connected_[id].role = role;
    connected_[id].turns = turns_of(id);
    if (settings_.conditions == Conditions::kField) connected_[id].receiver.emplace(settings_.seed, id);
  }
  for (const std::string& id : Simulation::getArrivedIDList()) connected_.erase(id);
  Readings readings;
  for (RoadSensors& sensors : sensors_) readings.inputs.push_back(sensors.read());
  for (auto& [id, vehicle] : connected_) {
    const auto next = vehicle.turns.lower_bound(Vehicle::getRouteIndex(id));
    const std::optional<Turn> turn = next == vehicle.turns.end() ? std::nullopt : std::optional(next->second);
    const std::optional<Fix> truth = exact_fix(id, turn);
    if (!truth) continue;
    Fix fix = vehicle.receiver ? vehicle.receiver->read(*truth, Simulation::getTime()) : *truth;
    if (vehicle.role) {
      // Unlike some cars, it always knows its route.
      fix.turn = turn;
      readings.public_vehicles[id] = {*vehicle.role, {fix, next_stop_of(id)}};
    } else {
      readings.connected[id] = fix;
    }
  }
  return readings;
}

TripFigures Road::finish() {
  const double end_s = Simulation::getTime();
  Simulation::close();
  return read_trips(trip_file_, {}, end_s, seen_);
}

}  // namespace greenveil

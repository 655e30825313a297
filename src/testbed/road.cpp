#include "greenveil/testbed/road.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include "greenveil/privacy/random.hpp"
#include "greenveil/sim/site/corridor.hpp"
#include "greenveil/sim/site/scenario.hpp"
#include "greenveil/sim/sumo/command.hpp"
#include "greenveil/sim/sumo/exact_fix.hpp"

namespace greenveil {

using libsumo::Simulation;
using libsumo::Vehicle;

Road::Road(const std::vector<Site>& sites, const RunSettings& settings, const std::filesystem::path& folder)
    : settings_(settings), trip_file_(folder / "tripinfo.xml") {
  const Corridor corridor(sites);
  for (size_t site = 0; site < sites.size(); ++site) {
    signals_.push_back(sites[site].id);
    for (const Movement& movement : sites[site].movements)
      turns_[{corridor.approach({site, movement.from}).back().edge,
              corridor.exit({site, movement.to}).edge}] = movement.turn;
  }
  settings_.sumo_arguments.emplace_back("--no-warnings");
  Simulation::start(sumo_command(write_scenario(sites, folder, settings.seed), settings_, trip_file_).words);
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

std::map<std::string, Fix> Road::step(const std::vector<std::string>& lights) {
  for (size_t site = 0; site < signals_.size(); ++site)
    libsumo::TrafficLight::setRedYellowGreenState(signals_[site], lights[site]);
  Simulation::step();
  for (const std::string& id : Simulation::getDepartedIDList()) {
    if (unit_hash(settings_.seed, id) >= settings_.penetration) continue;
    connected_[id].turns = turns_of(id);
    if (settings_.conditions == Conditions::kField) connected_[id].receiver.emplace(settings_.seed, id);
  }
  for (const std::string& id : Simulation::getArrivedIDList()) connected_.erase(id);
  std::map<std::string, Fix> fixes;
  for (auto& [id, vehicle] : connected_) {
    const auto next = vehicle.turns.lower_bound(Vehicle::getRouteIndex(id));
    const std::optional<Turn> turn = next == vehicle.turns.end() ? std::nullopt : std::optional(next->second);
    if (const std::optional<Fix> truth = exact_fix(id, turn))
      fixes[id] = vehicle.receiver ? vehicle.receiver->read(*truth, Simulation::getTime()) : *truth;
  }
  return fixes;
}

TripFigures Road::finish() {
  const double end_s = Simulation::getTime();
  Simulation::close();
  return read_trips(trip_file_, {}, end_s);
}

}  // namespace greenveil

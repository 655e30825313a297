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

Road::Road(const Site& site, const RunSettings& settings, const std::filesystem::path& folder)
    : signal_(site.id), settings_(settings), trip_file_(folder / "tripinfo.xml") {
  const std::vector<Site> sites = {site};
  const Corridor corridor(sites);
  for (const Movement& movement : site.movements)
    turns_[{corridor.approach({0, movement.from}).back().edge, corridor.exit({0, movement.to}).edge}] =
        movement.turn;
  settings_.sumo_arguments.emplace_back("--no-warnings");
  Simulation::start(sumo_command(write_scenario(sites, folder), settings_, trip_file_).words);
}

Road::~Road() {
  if (Simulation::isLoaded()) Simulation::close();
}

std::optional<Turn> Road::turn_of(const std::string& vehicle) const {
  const std::vector<std::string> edges = Vehicle::getRoute(vehicle);
  const auto found = turns_.find({edges[edges.size() - 2], edges.back()});
  return found == turns_.end() ? std::nullopt : std::optional(found->second);
}

std::map<std::string, Fix> Road::step(const std::string& lights) {
  libsumo::TrafficLight::setRedYellowGreenState(signal_, lights);
  Simulation::step();
  for (const std::string& id : Simulation::getDepartedIDList()) {
    if (unit_hash(settings_.seed, id) >= settings_.penetration) continue;
    connected_[id].turn = turn_of(id);
    if (settings_.conditions == Conditions::kField) connected_[id].receiver.emplace(settings_.seed, id);
  }
  for (const std::string& id : Simulation::getArrivedIDList()) connected_.erase(id);
  std::map<std::string, Fix> fixes;
  for (auto& [id, vehicle] : connected_) {
    if (const std::optional<Fix> truth = exact_fix(id, vehicle.turn))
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

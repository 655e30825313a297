#include "greenveil/sim/sumo/signal_reader.hpp"

#include <libsumo/Lane.h>
#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>
#include <map>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/rings.hpp"
#include "greenveil/sim/site/walk_program.hpp"
#include "greenveil/sim/sumo/command.hpp"
#include "greenveil/sim/sumo/foot_lanes.hpp"
#include "greenveil/sim/sumo/road_graph.hpp"
#include "greenveil/sim/sumo/xml.hpp"

namespace greenveil {
namespace {

using libsumo::Lane;
using libsumo::TrafficLight;

// SUMO's TrafficLightType, which its installed headers leave out.
constexpr int kRailSignal = 1;
constexpr int kRailCrossing = 2;
constexpr int kNema = 4;

bool is_internal(const std::string& lane) { return lane.starts_with(':'); }

/// The lanes that a connection occupies inside the junction. One that waits half-way has two.
std::vector<std::string> path_of(const libsumo::TraCILink& connection) {
  std::vector<std::string> path;
  if (is_internal(connection.toLane)) path.push_back(connection.toLane);
  for (std::string lane = connection.viaLane; !lane.empty();) {
    path.push_back(lane);
    const std::vector<libsumo::TraCIConnection> onward = Lane::getLinks(lane);
    lane = onward.empty() ? "" : onward.front().approachedInternal;
  }
  return path;
}

std::vector<Link> read_links(const std::string& id, size_t count, const RoadGraph& roads) {
  const auto connections = TrafficLight::getControlledLinks(id);
  std::vector<Link> links(count);
  std::map<std::string, size_t> link_on;
  for (size_t index = 0; index < std::min(count, connections.size()); ++index) {
    Link& link = links[index];
    for (const libsumo::TraCILink& connection : connections[index]) {
      for (const std::string& lane : path_of(connection)) link_on[lane] = index;
      if (is_on_foot_inside(connection.fromLane)) {
        link.crossing = true;
      } else if (std::ranges::count(link.lanes, connection.fromLane) == 0) {
        link.lanes.push_back(connection.fromLane);
      }
    }
    if (link.lanes.empty()) continue;
    link.approach = Lane::getEdgeID(link.lanes.front());
    link.speed_limit_mps = Lane::getMaxSpeed(link.lanes.front());
    if (const std::string& inside = connections[index].front().viaLane; !inside.empty())
      link.inside_speed_mps = Lane::getMaxSpeed(inside);
    link.reach_m = roads.reach_m(link.approach);
    const std::string& exit = connections[index].front().toLane;
    link.next_signal = roads.next_signal(Lane::getEdgeID(exit));
    for (const libsumo::TraCIConnection& connection : Lane::getLinks(link.lanes.front())) {
      if (connection.approachedLane == exit) link.turn = connection.direction.front();
    }
  }
  for (const auto& [lane, index] : link_on) {
    for (const std::string& foe : Lane::getInternalFoes(lane)) {
      if (link_on.contains(foe)) links[index].foes.push_back(link_on.at(foe));
    }
  }
  return links;
}

Program program_from(const std::string& id, const libsumo::TraCILogic& logic, const RoadGraph& roads) {
  Program program{id,
                  read_links(id, logic.phases.front()->state.size(), roads),
                  {},
                  logic.type == kNema,
                  logic.subParameter};
  // SUMO has a letter of its own for a U-turn to the right, and a junction file has one for both.
  for (Link& link : program.links) {
    if (link.turn == 'T' && program.parameters.contains(kRingsParameter)) link.turn = 't';
  }
  program.joined = TrafficLight::getControlledJunctions(id).size() > 1;
  for (const auto& phase : logic.phases) {
    ProgramPhase& line = program.phases.emplace_back(
        ProgramPhase{phase->state, phase->duration, phase->minDur, phase->maxDur, phase->name});
    for (const int next : phase->next) {
      if (next >= 0) line.next.push_back(next);
    }
  }
  if (logic.type == libsumo::TRAFFICLIGHT_TYPE_STATIC) {
    program.offset_s = TrafficLight::getNextSwitch(id);
    for (int line = 0; line <= logic.currentPhaseIndex; ++line)
      *program.offset_s -= program.phases[line].duration_s;
  }
  if (program.parameters.contains(kFixedOffsetParameter))
    program.offset_s = parse_number(program.parameters.at(kFixedOffsetParameter));
  return program;
}

/// Rules that only answer push buttons give nobody priority, and neither do those of a junction file.
bool has_rules(const Program& program, const pugi::xml_node& logic) {
  if (program.parameters.contains(kRingsParameter)) return false;
  const auto any_has = [](const pugi::xml_node& parent, const char* attribute) {
    return !parent.find_child([&](const pugi::xml_node& child) { return child.attribute(attribute); })
                .empty();
  };
  if (program.parameters.contains("vTypes")) return true;
  const bool switches =
      logic.child("condition") || any_has(logic, "earlyTarget") || any_has(logic, "finalTarget");
  return switches && (any_has(logic.parent(), "vTypes") || !any_has(logic.parent(), "detectPersons"));
}

/// libsumo gives neither switching rules nor the yellow and red of NEMA phases, so they come from the files
/// that it loaded.
void read_from_files(std::vector<Program>& programs) {
  if (std::ranges::all_of(programs, [](const Program& program) { return program.offset_s.has_value(); }))
    return;
  const std::string files =
      libsumo::Simulation::getOption("net-file") + "," + libsumo::Simulation::getOption("additional-files");
  for (const std::string& file : split(files, ",")) {
    const pugi::xml_document document = read_xml(file, kMaxNetworkBytes);
    for (const pugi::xml_node logic : document.document_element().children("tlLogic")) {
      const auto program = std::ranges::find(programs, logic.attribute("id").value(), &Program::id);
      if (program == programs.end() ||
          TrafficLight::getProgram(program->id) != logic.attribute("programID").value())
        continue;
      program->has_rules = !program->offset_s && has_rules(*program, logic);
      if (!program->nema) continue;
      for (ProgramPhase& phase : program->phases) {
        const pugi::xml_node line = logic.find_child_by_attribute("phase", "name", phase.name.c_str());
        phase.yellow_s = line.attribute("yellow").as_double(phase.yellow_s);
        phase.red_s = line.attribute("red").as_double(phase.red_s);
      }
    }
  }
}

}  // namespace

NetworkSignals read_signals(double zone_m) {
  const RoadGraph roads(zone_m);
  NetworkSignals signals;
  for (const std::string& id : TrafficLight::getIDList()) {
    const std::vector<libsumo::TraCILogic> logics = TrafficLight::getAllProgramLogics(id);
    const std::string running = TrafficLight::getProgram(id);
    const auto logic = std::ranges::find(logics, running, &libsumo::TraCILogic::programID);
    if (running == "off") {
      signals.others.push_back({id, "it is switched off"});
    } else if (logic != logics.end() && (logic->type == kRailSignal || logic->type == kRailCrossing)) {
      signals.others.push_back(
          {id, logic->type == kRailSignal ? "it is a rail signal" : "it is a rail level crossing"});
    } else if (logic == logics.end() || logic->phases.empty()) {
      signals.others.push_back({id, "its program has no phases"});
    } else {
      signals.programs.push_back(program_from(id, *logic, roads));
    }
  }
  read_from_files(signals.programs);
  return signals;
}

}  // namespace greenveil

#include "greenveil/sim/survey/loaded_signals.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>

#include "greenveil/base/files.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/sim/reference_junction.hpp"
#include "greenveil/sim/site/network.hpp"
#include "greenveil/sim/sumo/adapted_files.hpp"
#include "greenveil/sim/sumo/blame.hpp"
#include "greenveil/sim/sumo/command.hpp"
#include "greenveil/sim/sumo/meters.hpp"
#include "greenveil/sim/sumo/narrowings.hpp"
#include "greenveil/sim/sumo/plan_files.hpp"
#include "greenveil/sim/sumo/signal_reader.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;
using libsumo::TrafficLight;

NetworkFiles files_of(const RunSettings& settings, const fs::path& scratch) {
  if (is_built_in(settings.scenario))
    return network_files(write_reference_scenario(settings, scratch), settings.sumo_arguments);
  if (!is_junction_file(settings.scenario)) return network_files(settings.scenario, settings.sumo_arguments);
  const std::vector<Site> sites = read_sites(settings.scenario);
  write_network(Corridor(sites), scratch / "net.xml");
  write_atomically(scratch / "net.sumocfg", R"(<configuration><net-file value="net.xml"/></configuration>)");
  return network_files(scratch / "net.sumocfg", settings.sumo_arguments);
}

LoadedSignal signal_of(Program program, PlanFiles& files, const NarrowingFinder& bays) {
  LoadedSignal signal{std::move(program)};
  const std::string& id = signal.program.id;
  signal.exits = read_exits(id, signal.program.links.size());
  signal.xml = files.programs[{id, TrafficLight::getProgram(id)}];
  for (const libsumo::TraCILogic& logic : TrafficLight::getAllProgramLogics(id))
    signal.program_ids.push_back(logic.programID);
  signal.timetabled = files.timetabled.contains(id);
  signal.narrowings = bays.find(signal.program.links);
  return signal;
}

Json to_json(const Link& link) {
  Json json = {link.lanes, link.approach, link.crossing, link.speed_limit_mps,
               link.foes,  link.turn,     link.reach_m,  link.inside_speed_mps};
  if (const std::optional<NextSignal>& next = link.next_signal)
    json.push_back({next->signal, next->approach, next->distance_m, next->travel_s});
  return json;
}

Link link_from(const Json& json) {
  constexpr size_t kNext = 8;
  Link link{json[0], json[1], json[2], json[3], json[4], json[5].get<char>(), json[6], {}, json[7]};
  if (json.size() > kNext)
    link.next_signal = NextSignal{json[kNext][0], json[kNext][1], json[kNext][2], json[kNext][3]};
  return link;
}

}  // namespace

std::vector<LoadedSignal> load_signals(const RunSettings& settings, const fs::path& scratch) {
  fs::create_directories(scratch);
  const NetworkFiles named = files_of(settings, scratch);
  PlanFiles files = read_plan_files(named.network, named.additional);
  write_atomically(scratch / "signals.add.xml", files.additions);
  const fs::path network = AdaptedFiles({named.network}, scratch / "adapted").file_for(named.network);
  blaming_the_scenario(settings.scenario, [&] {
    libsumo::Simulation::start({"sumo", "-n", network, "-a", scratch / "signals.add.xml", "--begin",
                                named.begin, "--xml-validation", "never", "--xml-validation.net", "never",
                                "--no-step-log"});
  });
  std::vector<LoadedSignal> signals;
  const NarrowingFinder bays;
  for (Program& program : read_signals(settings.zone_m).programs)
    signals.push_back(signal_of(std::move(program), files, bays));
  libsumo::Simulation::close();
  return signals;
}

Json to_json(const std::vector<LoadedSignal>& signals) {
  Json json = Json::array();
  for (const LoadedSignal& signal : signals) {
    const Program& program = signal.program;
    Json& entry = json.emplace_back(Json{{"id", program.id},
                                         {"links", Json::array()},
                                         {"phases", Json::array()},
                                         {"nema", program.nema},
                                         {"parameters", program.parameters},
                                         {"joined", program.joined},
                                         {"exits", signal.exits},
                                         {"xml", signal.xml},
                                         {"program_ids", signal.program_ids},
                                         {"timetabled", signal.timetabled},
                                         {"narrowings", Json::array()}});
    for (const Narrowing& one : signal.narrowings)
      entry["narrowings"].push_back(
          {one.approach, one.lanes, one.left_bay_m, one.right_bay_m, one.keeps_left});
    if (program.offset_s) entry["offset_s"] = *program.offset_s;
    for (const Link& link : program.links) entry["links"].push_back(to_json(link));
    for (const ProgramPhase& line : program.phases) {
      entry["phases"].push_back({line.state, line.duration_s, line.min_s, line.max_s, line.name, line.next,
                                 line.yellow_s, line.red_s});
    }
  }
  return json;
}

std::vector<LoadedSignal> loaded_signals_from(const Json& json) {
  std::vector<LoadedSignal> signals;
  for (const Json& entry : json) {
    Program program{entry["id"], {}, {}, entry["nema"], entry["parameters"], entry["joined"]};
    if (entry.contains("offset_s")) program.offset_s = entry["offset_s"].get<double>();
    for (const Json& link : entry["links"]) program.links.push_back(link_from(link));
    for (const Json& line : entry["phases"])
      program.phases.push_back({line[0], line[1], line[2], line[3], line[4], line[5], line[6], line[7]});
    signals.push_back(
        {std::move(program), entry["exits"], entry["xml"], entry["program_ids"], entry["timetabled"]});
    for (const Json& one : entry["narrowings"])
      signals.back().narrowings.push_back({one[0], one[1], one[2], one[3], one[4]});
  }
  return signals;
}

}  // namespace greenveil

#include "greenveil/sim/sumo/meters.hpp"

#include <libsumo/Lane.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>
#include <set>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {
namespace {

/// A meter lets one to three vehicles go on each green.
constexpr double kLongestMeteringGreenS = 6;

/// Those in use that the program both stops and lets go. A main line that it never stops is not among them.
std::vector<size_t> switched_links(const Program& program) {
  std::vector<size_t> links;
  for (size_t link = 0; link < program.links.size(); ++link) {
    const auto goes = [&](const ProgramPhase& line) { return is_green(line.state[link]); };
    const bool in_use = program.links[link].crossing || !program.links[link].lanes.empty();
    if (in_use && std::ranges::any_of(program.phases, goes) && !std::ranges::all_of(program.phases, goes))
      links.push_back(link);
  }
  return links;
}

double longest_green_s(const Program& program, size_t link) {
  double longest_s = 0;
  double green_s = 0;
  // Twice round, for a green that spans the end of the program.
  for (size_t index = 0; index < 2 * program.phases.size(); ++index) {
    const ProgramPhase& line = program.phases[index % program.phases.size()];
    green_s = is_green(line.state[link]) ? green_s + std::max(line.duration_s, line.max_s) : 0;
    longest_s = std::max(longest_s, green_s);
  }
  return longest_s;
}

/// Whether two of the links, from different roads, cross and do not merely merge.
bool roads_cross(const Program& program, const std::vector<size_t>& links,
                 const std::vector<std::string>& exits) {
  return std::ranges::any_of(links, [&](size_t link) {
    return std::ranges::any_of(program.links[link].foes, [&](size_t foe) {
      return program.links[foe].approach != program.links[link].approach && exits[foe] != exits[link];
    });
  });
}

}  // namespace

std::vector<std::string> read_exits(const std::string& signal, size_t count) {
  std::vector<std::string> exits;
  for (const std::vector<libsumo::TraCILink>& connections : libsumo::TrafficLight::getControlledLinks(signal))
    exits.push_back(connections.empty() ? "" : libsumo::Lane::getEdgeID(connections.front().toLane));
  exits.resize(count);
  return exits;
}

void refuse_if_a_meter(const Program& program, const std::vector<std::string>& exits) {
  const std::vector<size_t> links = switched_links(program);
  std::set<std::string> roads;
  double longest_s = 0;
  for (const size_t link : links) {
    if (program.links[link].crossing) return;
    // One link may stand for the lanes of several roads. SUMO names a lane edge_index.
    for (const std::string& lane : program.links[link].lanes) roads.insert(lane.substr(0, lane.rfind('_')));
    longest_s = std::max(longest_s, longest_green_s(program, link));
  }
  if (roads.empty() || roads_cross(program, links, exits)) return;
  if (roads.size() == 1) throw Uncontrollable("it stops one road and serves no rival, as a ramp meter does");
  if (longest_s <= kLongestMeteringGreenS)
    throw Uncontrollable("it lets a few vehicles go at a time where no roads cross, as a ramp meter does");
}

}  // namespace greenveil

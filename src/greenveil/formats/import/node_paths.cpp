#include "greenveil/formats/import/node_paths.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostPaths = kMaxLegs * kMaxLegs;
/// Counts at neighbouring nodes differ by this much as a matter of course.
constexpr double kUsualImbalance = 0.1;
constexpr double kUsualImbalanceVph = 10;

double mean_vph_of(const std::vector<double>& volumes_vph) {
  return std::accumulate(volumes_vph.begin(), volumes_vph.end(), 0.0) /
         static_cast<double>(volumes_vph.size());
}

/// The movements open to a path at its next stop line. It passes no line twice.
std::vector<NodeTurn> turns_after(const NodePath& path, const std::vector<Site>& nodes) {
  const NodeTurn& last = path.turns.back();
  const Site& next = *std::ranges::find(nodes, last.node->legs[last.movement->to].neighbour, &Site::id);
  std::vector<NodeTurn> turns;
  for (const Movement& movement : next.movements) {
    const auto ends_alike = [&](const NodeTurn& turn) {
      return turn.node == &next && turn.movement->to == movement.to;
    };
    const bool idle_u_turn = movement.to == movement.from && mean_vph_of(movement.volumes_vph) == 0;
    if (next.legs[movement.from].neighbour == last.node->id && !idle_u_turn &&
        std::ranges::none_of(path.turns, ends_alike))
      turns.push_back({&next, &movement});
  }
  if (turns.empty()) reject("{} leads to no way out of node {}", path.name(), next.id);
  return turns;
}

void follow_path(const NodePath& path, const std::vector<Site>& nodes, std::vector<NodePath>& paths) {
  const NodeTurn& last = path.turns.back();
  if (!is_inner(nodes, last.node->legs[last.movement->to])) {
    if (paths.size() == kMostPaths) reject("there are more than {} ways through them", kMostPaths);
    return paths.push_back(path);
  }
  const std::vector<NodeTurn> turns = turns_after(path, nodes);
  for (const NodeTurn& turn : turns) {
    NodePath longer = path;
    longer.turns.push_back(turn);
    for (size_t period = 0; period < path.volumes_vph.size(); ++period) {
      double all_vph = 0;
      for (const NodeTurn& other : turns) all_vph += other.movement->volumes_vph[period];
      longer.volumes_vph[period] *=
          all_vph > 0 ? turn.movement->volumes_vph[period] / all_vph : 1 / static_cast<double>(turns.size());
    }
    follow_path(longer, nodes, paths);
  }
}

void doubt_the_balance(const std::vector<Site>& nodes, const std::vector<NodePath>& paths, Remarks& remarks) {
  std::map<const Movement*, double> carried_vph;
  for (const NodePath& path : paths) {
    for (const NodeTurn& turn : path.turns) carried_vph[turn.movement] += mean_vph_of(path.volumes_vph);
  }
  for (const Site& node : nodes) {
    for (const Movement& movement : node.movements) {
      const double given_vph = mean_vph_of(movement.volumes_vph);
      if (std::abs(carried_vph[&movement] - given_vph) > kUsualImbalanceVph + kUsualImbalance * given_vph)
        remarks.warn(
            "{} of node {} has {:.0f} veh/h, but the outer roads send it {:.0f}, which is what is kept",
            movement.name, node.id, given_vph, carried_vph[&movement]);
    }
  }
}

}  // namespace

std::string NodePath::name() const {
  std::vector<std::string> parts;
  parts.reserve(turns.size());
  for (const NodeTurn& turn : turns) parts.push_back(turn.node->id + "." + turn.movement->name);
  return join(parts, "-");
}

bool is_inner(const std::vector<Site>& nodes, const Leg& leg) {
  return std::ranges::count(nodes, leg.neighbour, &Site::id) > 0;
}

std::vector<NodePath> paths_through(const std::vector<Site>& nodes, Remarks& remarks) {
  for (const Site& node : nodes) {
    const size_t periods = nodes.front().movements.front().volumes_vph.size();
    const auto differs = [&](const Movement& movement) { return movement.volumes_vph.size() != periods; };
    if (node.period_s != nodes.front().period_s || std::ranges::any_of(node.movements, differs))
      reject("their volumes are for different periods");
  }
  std::vector<NodePath> paths;
  for (const Site& node : nodes) {
    for (const Movement& movement : node.movements) {
      if (!is_inner(nodes, node.legs[movement.from]))
        follow_path({{{&node, &movement}}, movement.volumes_vph}, nodes, paths);
    }
  }
  doubt_the_balance(nodes, paths, remarks);
  return paths;
}

}  // namespace greenveil

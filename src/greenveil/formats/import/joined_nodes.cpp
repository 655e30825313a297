#include "greenveil/formats/import/joined_nodes.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/completion.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/node_paths.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

/// A leg is aimed at a point at least this far along its road, so that close nodes hardly skew it.
constexpr double kLeastAimM = 100;
constexpr double kFarthestStopLineM = 200;
/// A vehicle that is further than this from a leg's line is not found on it.
constexpr double kOffTheLegM = 10;
constexpr double kThroughWithinDeg = 45;

/// The first signal that a path meets, or else its first turn.
const Movement& first_stop_line(const NodePath& path) {
  const auto found =
      std::ranges::find_if(path.turns, [](const NodeTurn& turn) { return turn.movement->signalled(); });
  return *(found == path.turns.end() ? path.turns.front() : *found).movement;
}

/// Whether a vehicle that is let go in `phase` may have to stop again.
bool may_stop_inside(const NodePath& path, int phase) {
  return std::ranges::any_of(path.turns, [&](const NodeTurn& turn) {
    return turn.movement->signalled() && std::ranges::count(turn.movement->phases, phase) == 0;
  });
}

/// Written for traffic that keeps right.
class NodeJoiner {
 public:
  NodeJoiner(std::vector<Site> nodes, Imported& joined)
      : nodes_(std::move(nodes)), joined_(joined), site_(joined.site) {}

  void build() {
    for (const Site& node : nodes_) {
      site_.centre.x_m += node.centre.x_m / static_cast<double>(nodes_.size());
      site_.centre.y_m += node.centre.y_m / static_cast<double>(nodes_.size());
    }
    site_.centre = {to_tenths(site_.centre.x_m), to_tenths(site_.centre.y_m)};
    for (const Site& node : nodes_) {
      for (size_t leg = 0; leg < node.legs.size(); ++leg) {
        if (!is_inner(nodes_, node.legs[leg])) add_outer_leg(node, leg);
      }
    }
    if (site_.legs.size() > kMaxLegs)
      reject("they have {} outer roads, and a junction has at most {} legs", site_.legs.size(), kMaxLegs);
    if (!misplaced_.empty())
      joined_.remarks.warn(
          "legs run straight out from the middle, so these are not where their roads are, and in the field "
          "vehicles that give coordinates would not be found on them: {}",
          join(misplaced_, ", "));
    paths_ = paths_through(nodes_, joined_.remarks);
    for (const NodePath& path : paths_) add_path(path);
    for (size_t leg = 0; leg < site_.legs.size(); ++leg) name_turns(leg);
    share_out_lanes();
    hold_through_traffic();
    let_turns_yield();
  }

 private:
  void add_outer_leg(const Site& node, size_t number) {
    Leg leg = node.legs[number];
    const double aim_m = std::max(kLeastAimM, 2 * distance_m(site_.centre, node.centre));
    const Point line = moved(node.centre, leg.bearing_deg, node.stop_line_m(number));
    leg.bearing_deg = to_tenths(bearing_deg(site_.centre, moved(node.centre, leg.bearing_deg, aim_m)));
    leg.name = fmt::format("{}-{}", leg.name, node.id);
    const double line_m = to_tenths(std::min(kFarthestStopLineM, distance_m(site_.centre, line)));
    if (distance_m(line, moved(site_.centre, leg.bearing_deg, line_m)) > kOffTheLegM) {
      misplaced_.push_back(leg.name);
    } else {
      leg.stop_line_m = line_m;
      leg.length_m = to_tenths(std::clamp(leg.length_m + line_m - node.stop_line_m(number), 10.0, 50'000.0));
    }
    places_[{&node, number}] = site_.legs.size();
    site_.legs.push_back(std::move(leg));
  }

  void add_path(const NodePath& path) {
    const NodeTurn& first = path.turns.front();
    const NodeTurn& last = path.turns.back();
    const Movement& signal = first_stop_line(path);
    Movement movement{path.name(),
                      places_.at({first.node, first.movement->from}),
                      places_.at({last.node, last.movement->to}),
                      first.movement->turn,
                      first.movement->lanes,
                      signal.phases,
                      signal.permitted_phases,
                      signal.right_on_red,
                      path.volumes_vph};
    if (!is_plain_name(movement.name)) reject("the way through {} is too long to name", movement.name);
    for (double& volume_vph : movement.volumes_vph) volume_vph = to_tenths(volume_vph);
    if (!movement.signalled()) joined_.free_movements.push_back(movement.name);
    site_.movements.push_back(std::move(movement));
  }

  /// 0 for a U-turn, 90 for a left, 180 for straight on.
  [[nodiscard]] double sweep_deg(const Movement& movement) const {
    return std::fmod(site_.legs[movement.to].bearing_deg - site_.legs[movement.from].bearing_deg + 360, 360);
  }

  /// From left to right.
  template <typename Wanted>
  [[nodiscard]] std::vector<Movement*> movements_where(Wanted wanted) {
    std::vector<Movement*> found;
    for (size_t index = 0; index < paths_.size(); ++index) {
      if (wanted(site_.movements[index], paths_[index])) found.push_back(&site_.movements[index]);
    }
    std::ranges::stable_sort(found, {}, [&](const Movement* movement) { return sweep_deg(*movement); });
    return found;
  }

  void name_turns(size_t leg) {
    const std::vector<Movement*> movements =
        movements_where([&](const Movement& movement, const NodePath&) { return movement.from == leg; });
    if (movements.empty()) return;
    const auto bend_deg = [&](const Movement* movement) { return std::abs(sweep_deg(*movement) - 180); };
    const Movement* straightest = *std::ranges::min_element(movements, {}, bend_deg);
    const Movement* through = bend_deg(straightest) < kThroughWithinDeg ? straightest : nullptr;
    int step = -static_cast<int>(std::ranges::count_if(movements, [&](const Movement* movement) {
      return movement != through && sweep_deg(*movement) < 180;
    }));
    for (Movement* movement : movements) {
      if (step == 0 && through == nullptr) ++step;
      const int turn = static_cast<int>(Turn::kThrough) + step++;
      if (turn < static_cast<int>(Turn::kBack) || turn > static_cast<int>(Turn::kHardRight))
        reject("the {} leg has more turns to one side than a junction has names for", site_.legs[leg].name);
      movement->turn = movement->to == leg ? Turn::kBack : static_cast<Turn>(turn);
      movement->right_on_red &= movement->turn > Turn::kThrough;
    }
  }

  /// Paths that begin alike divide their lanes, from left to right, as their traffic divides.
  void share_out_lanes() {
    constexpr double kSliver = 1e-6;
    std::set<const Movement*> done;
    for (const NodePath& path : paths_) {
      const Movement* first = path.turns.front().movement;
      if (!done.insert(first).second) continue;
      const std::vector<Movement*> movements = movements_where(
          [&](const Movement&, const NodePath& other) { return other.turns.front().movement == first; });
      const auto weight = [](const Movement* movement) {
        return std::accumulate(movement->volumes_vph.begin(), movement->volumes_vph.end(), 1.0);
      };
      double total = 0;
      for (const Movement* movement : movements) total += weight(movement);
      const auto lanes = static_cast<double>(first->lanes.size());
      double from = 0;
      for (Movement* movement : movements) {
        const double to = from + lanes * weight(movement) / total;
        const auto begin = static_cast<std::ptrdiff_t>(std::min(from + kSliver, lanes - 1));
        const auto end = std::max(begin + 1, static_cast<std::ptrdiff_t>(std::ceil(to - kSliver)));
        movement->lanes.assign(first->lanes.begin() + begin, first->lanes.begin() + end);
        from = to;
      }
    }
  }

  /// On the road an inner signal keeps it from that traffic. Here there is none.
  [[nodiscard]] bool would_meet_traffic(size_t path, int phase) const {
    const Movement& movement = site_.movements[path];
    return std::ranges::count(movement.phases, phase) > 0 && may_stop_inside(paths_[path], phase) &&
           meets_traffic(site_, movement, phase, false);
  }

  /// Through traffic does not yield, so it waits for a phase that takes it all the way, if it has one.
  void hold_through_traffic() {
    for (size_t path = 0; path < paths_.size(); ++path) {
      const std::vector<int>& phases = first_stop_line(paths_[path]).phases;
      const auto stops = [&](int phase) { return may_stop_inside(paths_[path], phase); };
      if (site_.movements[path].turn != Turn::kThrough || std::ranges::all_of(phases, stops)) continue;
      for (const int phase : phases) {
        if (would_meet_traffic(path, phase)) hold(paths_[path].turns.front(), phase);
      }
    }
  }

  void hold(const NodeTurn& first, int phase) {
    for (size_t path = 0; path < paths_.size(); ++path) {
      std::vector<int>& phases = site_.movements[path].phases;
      if (paths_[path].turns.front().movement == first.movement && may_stop_inside(paths_[path], phase) &&
          phases.size() > 1)
        std::erase(phases, phase);
    }
    joined_.remarks.warn(
        "{} of node {} is taken to be red in phase {}, when its traffic would wait at an inner signal for "
        "other traffic",
        first.movement->name, first.node->id, phase);
  }

  void let_turns_yield() {
    for (size_t path = 0; path < paths_.size(); ++path) {
      Movement& movement = site_.movements[path];
      for (const int phase : first_stop_line(paths_[path]).phases) {
        if (movement.turn == Turn::kThrough || !would_meet_traffic(path, phase)) continue;
        std::erase(movement.phases, phase);
        movement.permitted_phases.push_back(phase);
        joined_.remarks.warn("{} yields in phase {}, in place of waiting at an inner signal", movement.name,
                             phase);
      }
    }
  }

  std::vector<Site> nodes_;
  Imported& joined_;
  Site& site_;
  std::map<std::pair<const Site*, size_t>, size_t> places_;  ///< Of the nodes' outer legs among the site's.
  std::vector<NodePath> paths_;                              ///< One for each of the site's movements.
  std::vector<std::string> misplaced_;
};

/// What is said of every node is said once.
void gather_remarks(const std::vector<Imported>& nodes, Remarks& remarks) {
  for (const Imported& node : nodes) {
    for (Remark remark : node.remarks.all) {
      const bool of_all = std::ranges::all_of(nodes, [&](const Imported& other) {
        return std::ranges::count(other.remarks.all, remark.text, &Remark::text) > 0;
      });
      if (!of_all) remark.text = fmt::format("at node {}, {}", node.site.id, remark.text);
      if (!of_all || &node == &nodes.front()) remarks.all.push_back(std::move(remark));
    }
  }
}

Site reflected(const Site& site) {
  Site image = mirrored(site);
  image.centre.x_m = 0.0 - image.centre.x_m;
  return image;
}

}  // namespace

Imported join_nodes(const std::string& id, std::vector<Imported> nodes) {
  const bool keeps_left = nodes.front().site.keeps_left;
  std::vector<Site> sites;
  std::vector<std::string> ids;
  std::vector<std::string> roads;
  sites.reserve(nodes.size());
  ids.reserve(nodes.size());
  for (Imported& node : nodes) {
    if (keeps_left) node.site = reflected(node.site);
    settle_phases_and_volumes(node);
    if (const std::optional<Clash> clash = find_clash(node.site))
      reject("{} and {} of node {} cross, but can have protected greens together",
             node.site.movements[clash->first].name, node.site.movements[clash->second].name, node.site.id);
    sites.push_back(node.site);
    ids.push_back(node.site.id);
    for (const Leg& leg : node.site.legs) {
      if (!leg.road.empty() && std::ranges::count(roads, leg.road) == 0) roads.push_back(leg.road);
    }
  }
  const Site& first = nodes.front().site;
  Imported joined{{.id = id,
                   .name = join(roads, " & "),
                   .phases = first.phases,
                   .offset_s = first.offset_s,
                   .actuated = first.actuated,
                   .period_s = first.period_s,
                   .joined = true}};
  gather_remarks(nodes, joined.remarks);
  joined.remarks.warn(
      "one controller runs nodes {}, so they are one junction, in which each path has the phases of its "
      "first "
      "stop line. Waits and queues between the nodes are not modelled; --nodes-apart makes each a signal",
      join(ids, " and "));
  NodeJoiner(std::move(sites), joined).build();
  Imported trial = joined;
  complete(trial);
  if (keeps_left) joined.site = reflected(joined.site);
  return joined;
}

void rename_neighbours(std::vector<Imported>& junctions, const std::map<std::string, std::string>& new_ids) {
  std::map<std::string, const Site*> by_id;
  for (Imported& junction : junctions) {
    by_id[junction.site.id] = &junction.site;
    for (Leg& leg : junction.site.legs) {
      if (!leg.neighbour.empty()) leg.neighbour = new_ids.at(leg.neighbour);
    }
  }
  for (Imported& junction : junctions) {
    const std::vector<Leg> legs = junction.site.legs;
    for (Leg& leg : junction.site.legs) {
      if (leg.neighbour.empty()) continue;
      const Site& other = *by_id.at(leg.neighbour);
      if (std::ranges::count(legs, other.id, &Leg::neighbour) > 1) {
        junction.remarks.warn("its {} leg is one of several roads to junction {}, so it is not joined to it",
                              leg.name, other.id);
        leg.neighbour.clear();
      } else if (junction.site.joined || other.joined) {
        leg.length_m = std::max(10.0, to_tenths(distance_m(junction.site.centre, other.centre)));
      }
    }
  }
}

}  // namespace greenveil

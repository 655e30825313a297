#include "greenveil/control/lane_groups.hpp"

#include <algorithm>
#include <map>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

/// Turning shares are not known, so a turn is taken to carry this much of what a through lane does.
constexpr double kTurnWeight = 0.3;

bool shares_a_lane(const Junction& junction, const LaneGroup& group, const Link& link) {
  return std::ranges::any_of(group.links, [&](uint16_t other) {
    return std::ranges::find_first_of(link.lanes, junction.links[other].lanes) != link.lanes.end();
  });
}

void describe(const Junction& junction, LaneGroup& group) {
  std::map<std::string, double> own_weights;
  double total_weight = 0;
  for (const uint16_t index : group.links) {
    const Link& link = junction.links[index];
    for (const std::string& lane : link.lanes) own_weights[lane] += traffic_weight(link);
    group.reach_s = std::max(group.reach_s, link.reach_m / std::max(1.0, link.speed_limit_mps));
    total_weight += traffic_weight(link);
  }
  group.lanes = own_weights.size();
  for (const auto& [lane, own_weight] : own_weights) {
    double lane_weight = 0;
    for (const Link& link : junction.links)
      lane_weight += traffic_weight(link) * static_cast<double>(std::ranges::count(link.lanes, lane));
    group.own_share += own_weight / lane_weight / static_cast<double>(group.lanes);
  }
  for (const uint16_t index : group.links) {
    const Link& link = junction.links[index];
    if (link.next_signal) group.exits.push_back({*link.next_signal, traffic_weight(link) / total_weight});
  }
}

/// Whether `other` can have right of way while `group` has a permissive green.
bool opposes(const Junction& junction, const LaneGroup& other, const LaneGroup& group) {
  const bool crosses = std::ranges::any_of(group.links, [&](uint16_t link) {
    return std::ranges::find_first_of(junction.links[link].foes, other.links) !=
           junction.links[link].foes.end();
  });
  return crosses && other.approach != group.approach &&
         std::ranges::any_of(junction.groups, [&](const Group& between_barriers) {
           const auto shows = [&](const LaneGroup& lanes, int rank) {
             return std::ranges::any_of(between_barriers.rings, [&](const std::vector<size_t>& ring) {
               return std::ranges::any_of(ring, [&](size_t phase) { return lanes.ranks[phase] == rank; });
             });
           };
           return shows(group, 1) && shows(other, 2) && !shows(other, 1);
         });
}

void relate(const Junction& junction, LaneGroup& group, const std::vector<LaneGroup>& groups) {
  for (size_t index = 0; index < groups.size(); ++index) {
    if (&groups[index] == &group) continue;
    double shared = 0;
    double total = 0;
    for (const uint16_t link : groups[index].links) {
      total += traffic_weight(junction.links[link]);
      if (shares_a_lane(junction, group, junction.links[link]))
        shared += traffic_weight(junction.links[link]);
    }
    if (shared > 0) group.mates.push_back({index, shared / total});
    if (opposes(junction, groups[index], group)) group.yields_to.push_back(index);
  }
}

/// Links that share a lane and move in the same phases form one queue, even if one of them yields.
bool belongs(const Junction& junction, const LaneGroup& group, const Link& link,
             const std::vector<int>& ranks) {
  if (group.approach != link.approach) return false;
  const bool shared = shares_a_lane(junction, group, link);
  return std::ranges::equal(group.ranks, ranks, [&](int one, int other) {
    return shared ? (one > 0) == (other > 0) : one == other;
  });
}

}  // namespace

double traffic_weight(const Link& link) {
  return link.turn == 's' ? 1 : link.turn == 't' ? 0.01 : kTurnWeight;
}

int LaneGroup::best_rank() const { return std::ranges::max(ranks); }

int rank_in(const std::string& state, const LaneGroup& group) {
  int rank = 0;
  for (const uint16_t link : group.links) rank = std::max(rank, green_rank(state[link]));
  return rank;
}

std::vector<LaneGroup> lane_groups_of(const Junction& junction) {
  std::vector<LaneGroup> groups;
  for (size_t index = 0; index < junction.links.size(); ++index) {
    const Link& link = junction.links[index];
    std::vector<int> ranks;
    for (const Phase& phase : junction.phases) ranks.push_back(green_rank(phase.state[index]));
    if (link.lanes.empty() || std::ranges::min(ranks) == std::ranges::max(ranks)) continue;
    auto group = std::ranges::find_if(
        groups, [&](const LaneGroup& other) { return belongs(junction, other, link, ranks); });
    if (group == groups.end()) group = groups.insert(group, {.approach = link.approach, .ranks = ranks});
    std::ranges::transform(group->ranks, ranks, group->ranks.begin(), std::ranges::max);
    group->links.push_back(static_cast<uint16_t>(index));
  }
  for (LaneGroup& group : groups) {
    describe(junction, group);
    relate(junction, group, groups);
  }
  return groups;
}

bool may_skip(const Junction& junction, size_t phase) {
  for (size_t link = 0; link < junction.links.size(); ++link) {
    const auto green_in_change = [&](const Phase& other) {
      return std::ranges::any_of(other.change, [&](const Step& step) { return is_green(step.state[link]); });
    };
    const auto green_in = [&](const Phase& other) { return is_green(other.state[link]); };
    if (junction.links[link].crossing && green_in(junction.phases[phase]) && !is_on_call(junction, link))
      return false;
    if (std::ranges::none_of(junction.phases, green_in) &&
        std::ranges::any_of(junction.phases, green_in_change))
      return false;
  }
  return is_only_for_a_call(junction, junction.phases[phase]) ||
         (!junction.joined && !junction.phases[phase].always_served);
}

}  // namespace greenveil

#include "greenveil/signal/ring_split.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <set>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

using Stages = std::vector<const Phase*>;

bool stops_everything(const Junction& junction, const Phase& stage) {
  if (stage.change.empty()) return false;
  for (size_t link = 0; link < junction.links.size(); ++link) {
    if (is_green(stage.change.back().state[link]) && !is_green(junction.rest_state[link])) return false;
  }
  return true;
}

/// Runs of stages from barrier to barrier. A stop that only clears the way for the same approaches, such as
/// the yellow after leading lefts, is no barrier.
std::vector<Stages> barrier_groups(const Junction& junction) {
  const size_t count = junction.phases.size();
  const auto approaches = [&](const Phase& stage) {
    std::set<std::string> served;
    for (size_t link = 0; link < junction.links.size(); ++link) {
      if (is_green(stage.state[link]) && !is_green(junction.rest_state[link]) &&
          !junction.links[link].lanes.empty()) {
        served.insert(junction.links[link].approach);
      }
    }
    return served;
  };
  std::vector<size_t> starts;
  for (size_t stage = 0; stage < count; ++stage) {
    const Phase& before = junction.phases[(stage + count - 1) % count];
    const std::set<std::string> next = approaches(junction.phases[stage]);
    const bool same_roads =
        std::ranges::any_of(approaches(before), [&](const auto& road) { return next.contains(road); });
    if (stops_everything(junction, before) && !same_roads) starts.push_back(stage);
  }
  std::vector<Stages> groups(starts.size());
  for (size_t group = 0; group < starts.size(); ++group) {
    const size_t end = group + 1 < starts.size() ? starts[group + 1] : starts.front() + count;
    for (size_t stage = starts[group]; stage < end; ++stage)
      groups[group].push_back(&junction.phases[stage % count]);
  }
  return groups;
}

/// What a link shows in each stage of the group.
std::string column(const Stages& stages, size_t link) {
  std::string aspects;
  for (const Phase* stage : stages) aspects += stage->state[link];
  return aspects;
}

/// Whether timing two links apart could show a pair of greens that no stage shows.
bool could_meet_anew(const std::string& first, const std::string& second) {
  const int first_rank = green_rank(*std::ranges::max_element(first, {}, green_rank));
  const int second_rank = green_rank(*std::ranges::max_element(second, {}, green_rank));
  for (size_t stage = 0; stage < first.size(); ++stage) {
    if (green_rank(first[stage]) == first_rank && green_rank(second[stage]) == second_rank) return false;
  }
  return true;
}

bool must_share_a_ring(const Junction& junction, const Stages& stages, size_t first, size_t second) {
  const Link& one = junction.links[first];
  const Link& other = junction.links[second];
  if (std::ranges::find_first_of(one.lanes, other.lanes) != one.lanes.end()) return true;
  const std::string first_column = column(stages, first);
  const std::string second_column = column(stages, second);
  if (!one.lanes.empty() && one.approach == other.approach && first_column == second_column) return true;
  const bool foes = std::ranges::count(one.foes, second) + std::ranges::count(other.foes, first) > 0;
  // A crossing's clearance is timed against the traffic that turns over it.
  return foes && (one.crossing || other.crossing || could_meet_anew(first_column, second_column));
}

/// Which links go to the second ring, if exactly two sets of links change within the group.
std::optional<std::vector<bool>> second_ring_links(const Junction& junction, const Stages& stages) {
  std::vector<size_t> served;
  for (size_t link = 0; link < junction.links.size(); ++link) {
    const bool used = junction.links[link].crossing || !junction.links[link].lanes.empty();
    if (used && !is_green(junction.rest_state[link]) && std::ranges::any_of(column(stages, link), is_green)) {
      served.push_back(link);
    }
  }
  std::vector<size_t> set_of(junction.links.size());
  std::iota(set_of.begin(), set_of.end(), 0);
  for (const size_t first : served) {
    for (const size_t second : served) {
      if (set_of[first] == set_of[second] || !must_share_a_ring(junction, stages, first, second)) continue;
      std::ranges::replace(set_of, size_t{set_of[second]}, size_t{set_of[first]});
    }
  }
  // Only a set that serves some links and then others has anything to time.
  std::vector<size_t> changing;
  for (const size_t link : served) {
    const std::string aspects = column(stages, link);
    if (aspects.find_first_not_of(aspects.front()) == std::string::npos) continue;
    if (std::ranges::count(changing, set_of[link]) == 0) changing.push_back(set_of[link]);
  }
  if (changing.size() != 2) return std::nullopt;
  std::vector<bool> second(junction.links.size());
  for (size_t link = 0; link < second.size(); ++link) second[link] = set_of[link] == changing[1];
  return second;
}

/// The stages as one ring sees them. Empty if that leaves a stage with no green.
std::vector<Phase> project(const Junction& junction, const Stages& stages, const std::vector<bool>& second,
                           bool ring) {
  const auto mask = [&](std::string& state) {
    for (size_t link = 0; link < state.size(); ++link) {
      if (second[link] != ring) state[link] = junction.rest_state[link];
    }
  };
  std::vector<Phase> phases;
  for (const Phase* stage : stages) {
    Phase phase = *stage;
    phase.name += ring ? 'b' : 'a';
    mask(phase.state);
    for (Step& step : phase.change) mask(step.state);
    if (crossings_of(junction, phase).empty()) phase.walk.reset();
    if (std::ranges::count_if(phase.state, is_green) == std::ranges::count_if(junction.rest_state, is_green))
      return {};
    const auto same = [&](const Step& step) { return step.state == phase.state; };
    if (!phases.empty() && phases.back().state == phase.state &&
        std::ranges::all_of(phases.back().change, same)) {
      const Phase& before = phases.back();
      phase.min_green_s = std::max(phase.min_green_s, before.min_green_s);
      phase.max_green_s += before.max_green_s + duration_s(before.change);
      phase.own_green_s += before.own_green_s + duration_s(before.change);
      phases.pop_back();
    }
    phases.push_back(std::move(phase));
  }
  return phases;
}

/// Red and yellow together announces one particular green, so the rings could not start it apart.
bool announces_greens(const Junction& junction) {
  return std::ranges::any_of(junction.phases, [](const Phase& stage) {
    return std::ranges::any_of(stage.change,
                               [](const Step& step) { return step.state.find('u') != std::string::npos; });
  });
}

}  // namespace

Junction split_into_rings(const Junction& single_ring) {
  const std::vector<Stages> groups = barrier_groups(single_ring);
  const bool knows_foes =
      std::ranges::any_of(single_ring.links, [](const Link& link) { return !link.foes.empty(); });
  const bool on_call = std::ranges::any_of(
      single_ring.phases, [&](const Phase& stage) { return is_only_for_a_call(single_ring, stage); });
  if (groups.size() < 2 || !knows_foes || on_call || announces_greens(single_ring)) return single_ring;

  Junction split = single_ring;
  split.phases.clear();
  split.groups.clear();
  for (const Phase* stage = single_ring.phases.data(); split.own_offset_s && stage != groups[0][0]; ++stage) {
    *split.own_offset_s += stage->own_green_s + duration_s(stage->change);
  }
  bool any_split = false;
  for (const Stages& stages : groups) {
    std::vector<std::vector<Phase>> rings(2);
    if (const auto second = second_ring_links(single_ring, stages)) {
      rings = {project(single_ring, stages, *second, false), project(single_ring, stages, *second, true)};
    }
    if (rings[0].empty() || rings[1].empty()) {
      rings = {{}, {}};
      for (const Phase* stage : stages) rings[0].push_back(*stage);
    }
    any_split = any_split || !rings[1].empty();
    Group& group = split.groups.emplace_back();
    for (const std::vector<Phase>& ring : rings) {
      std::vector<size_t>& numbers = group.rings.emplace_back(ring.size());
      std::iota(numbers.begin(), numbers.end(), split.phases.size());
      split.phases.insert(split.phases.end(), ring.begin(), ring.end());
    }
  }
  return any_split ? split : single_ring;
}

}  // namespace greenveil

#include "greenveil/field/control/yellow_trap.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/sides.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

/// A U-turn merges with the oncoming through. At a skewed junction, what comes on may be called a turn by the
/// kerb.
bool opposes(const Site& site, const Movement& other, const Movement& left) {
  return (!turns_across(site, other.turn) && cross(site, left, other)) ||
         (other.turn == Turn::kThrough && merge(left, other));
}

/// Past a barrier, a ring that has nothing else to serve serves its main phase.
std::vector<bool> also_serving(size_t phase, const Group& group, bool past_barrier, const Junction& junction,
                               std::vector<bool> skipped) {
  skipped[phase] = false;
  for (const std::vector<size_t>& ring : group.rings) {
    if (past_barrier && !ring.empty() && std::ranges::all_of(ring, [&](size_t one) { return skipped[one]; }))
      skipped[std::ranges::max(ring, {}, [&](size_t one) { return junction.phases[one].own_green_s; })] =
          false;
  }
  return skipped;
}

}  // namespace

std::vector<std::string> yellow_traps_of(const Site& site) {
  const Junction junction = junction_of(site);
  const TrapGuard guard(site, junction);
  std::vector<std::string> sentences;
  for (const YellowTrap& trap : guard.own_traps()) {
    sentences.push_back(
        fmt::format("the sequence has a yellow trap: as phase {} ends for phase {}, the permitted turn {} is "
                    "stopped while {} "
                    "stays green",
                    site.phases[trap.from].number, site.phases[trap.to].number,
                    site.movements[trap.left].name, site.movements[trap.opposing].name));
  }
  return sentences;
}

TrapGuard::TrapGuard(const Site& site, const Junction& junction) : site_(site), junction_(junction) {
  for (size_t left = 0; left < site.movements.size(); ++left) {
    const Movement& turn = site.movements[left];
    if (!turns_across(site, turn.turn) || !turn.signalled()) continue;
    for (size_t other = 0; other < site.movements.size(); ++other) {
      // A turn that merges can be called protected, and still have to yield.
      if (opposes(site, site.movements[other], turn) &&
          (!turn.permitted_phases.empty() || merge(turn, site.movements[other])))
        opposed_.emplace_back(left, other);
    }
  }
  for (size_t group = 0; group < junction.groups.size() && !opposed_.empty(); ++group) find_own_traps(group);
}

bool TrapGuard::serves(std::optional<size_t> phase, const Movement& movement) const {
  return phase && moves_in(movement, site_.phases[*phase].number);
}

/// The ring whose change shows the turn a yellow.
std::optional<size_t> TrapGuard::ends_the_turn(const Movement& left, const Moves& moves) const {
  std::optional<size_t> ending;
  for (size_t ring = 0; ring < moves.size(); ++ring) {
    const Move& move = moves[ring];
    if (!serves(move.from, left)) continue;
    if (move.stays && std::ranges::count(left.phases, site_.phases[*move.from].number) > 0)
      return std::nullopt;
    const bool carried =
        serves(move.to, left) &&
        (junction_.ring_count() == 1
             ? move.to != move.from
             : *move.to > *move.from && site_.phases[*move.to].barrier == site_.phases[*move.from].barrier);
    if (!move.stays && !carried) ending = ring;
  }
  return ending;
}

std::vector<YellowTrap> TrapGuard::traps_in(const Moves& moves) const {
  std::vector<YellowTrap> traps;
  for (const auto& [left, opposing] : opposed_) {
    const std::optional<size_t> ring = ends_the_turn(site_.movements[left], moves);
    if (!ring) continue;
    const Movement& oncoming = site_.movements[opposing];
    bool green = false;
    bool goes_on = false;
    for (const Move& move : moves) {
      green |= serves(move.from, oncoming);
      // An overlap stays green from any of its phases to any other.
      goes_on |= serves(move.stays ? move.from : move.to, oncoming);
    }
    const Move& move = moves[*ring];
    if (green && goes_on) traps.push_back({left, opposing, *move.from, move.to.value_or(*move.from)});
  }
  return traps;
}

/// Ending the other ring's green at the same moment, for any later phase, may avoid one.
void TrapGuard::find_own_traps(size_t group) {
  const auto note = [&](const Moves& moves) {
    for (const YellowTrap& trap : traps_in(moves)) {
      if (std::ranges::count(own_, trap) == 0) own_.push_back(trap);
    }
  };
  Lights lights{.group = group, .phases = std::vector<PhaseLight>(site_.phases.size())};
  const std::vector<std::vector<size_t>>& rings = junction_.groups[group].rings;
  Way way = way_from(lights, std::vector<bool>(site_.phases.size()));
  way.rings = rings;
  note(crossing_of(way));
  for (size_t ring = 0; ring < rings.size(); ++ring) {
    const std::vector<size_t>& others = rings[rings.size() - 1 - ring];
    for (auto own = rings[ring].begin(); rings[ring].end() - own > 1; ++own) {
      for (size_t place = 0; place < std::max<size_t>(1, others.size()); ++place) {
        way.rings[rings.size() - 1 - ring].assign(others.begin() + static_cast<ptrdiff_t>(place),
                                                  others.end());
        way.rings[ring].assign(own, rings[ring].end());
        if (!traps_in(step_of(way, ring, false)).empty()) note(step_of(way, ring, true));
      }
    }
  }
}

TrapGuard::Way TrapGuard::way_from(const Lights& lights, const std::vector<bool>& skipped) const {
  const auto wanted = [&](size_t phase) { return !skipped[phase]; };
  Way way;
  for (const std::vector<size_t>& ring : junction_.groups[lights.group].rings) {
    std::vector<size_t>& ahead = way.rings.emplace_back();
    for (const size_t phase : ring) {
      if (ahead.empty() ? lights.phases[phase].green || lights.phases[phase].next : wanted(phase))
        ahead.push_back(phase);
    }
  }
  const size_t count = junction_.groups.size();
  for (size_t ahead = 1; ahead <= count; ++ahead) {
    way.entry.clear();
    way.comes_round = ahead == count;
    for (const std::vector<size_t>& ring : junction_.groups[(lights.group + ahead) % count].rings) {
      // A green is not omitted, so the cabinet may have a call of its own for it.
      const auto first = std::ranges::find_if(
          ring, [&](size_t phase) { return wanted(phase) || lights.phases[phase].green; });
      way.entry.push_back(first != ring.end() ? std::optional(*first) : std::nullopt);
    }
    if (std::ranges::any_of(way.entry, [](std::optional<size_t> phase) { return phase.has_value(); })) break;
  }
  return way;
}

/// One ring goes on to its next phase. The other does too if it is asked to and has one, and otherwise stays.
TrapGuard::Moves TrapGuard::step_of(const Way& way, size_t ring, bool with_the_other) {
  Moves moves(way.rings.size(), {std::nullopt, std::nullopt, true});
  for (size_t number = 0; number < moves.size(); ++number) {
    const std::vector<size_t>& ahead = way.rings[number];
    if (ahead.empty()) continue;
    const bool goes = ahead.size() > 1 && (number == ring || with_the_other);
    moves[number] = {ahead[0], ahead[goes ? 1 : 0], !goes};
  }
  return moves;
}

TrapGuard::Moves TrapGuard::crossing_of(const Way& way) {
  Moves moves(way.rings.size());
  for (size_t ring = 0; ring < moves.size(); ++ring) {
    if (!way.rings[ring].empty()) moves[ring].from = way.rings[ring].back();
    moves[ring].to = way.entry[ring];
    moves[ring].stays =
        way.comes_round && moves[ring].from && (!moves[ring].to || *moves[ring].to >= *moves[ring].from);
  }
  return moves;
}

bool TrapGuard::is_safe(const Moves& moves) const {
  return std::ranges::all_of(traps_in(moves),
                             [&](const YellowTrap& trap) { return std::ranges::count(own_, trap) > 0; });
}

bool TrapGuard::is_safe(const Way& way) const {
  for (size_t ring = 0; ring < way.rings.size(); ++ring) {
    // The other ring may happen to go at the same moment, and if it is not safe to go alone it will be made
    // to.
    if (way.rings[ring].size() > 1 && !is_safe(step_of(way, ring, true))) return false;
  }
  return is_safe(crossing_of(way));
}

void TrapGuard::unskip(std::vector<bool>& skipped, const Lights& lights) const {
  if (opposed_.empty() || is_safe(way_from(lights, skipped))) return;
  // Serving every phase in order is safe, but one more will mostly do: the shortest, and on this side if it
  // can.
  std::vector<bool> best(skipped.size());
  std::optional<std::pair<bool, double>> least_cost;
  for (size_t group = 0; group < junction_.groups.size(); ++group) {
    for (const std::vector<size_t>& ring : junction_.groups[group].rings) {
      for (const size_t phase : ring) {
        const std::pair cost(group != lights.group, junction_.phases[phase].min_green_s);
        if (!skipped[phase] || (least_cost && cost >= *least_cost)) continue;
        std::vector<bool> fewer =
            also_serving(phase, junction_.groups[group], cost.first, junction_, skipped);
        if (!is_safe(way_from(lights, fewer))) continue;
        best = std::move(fewer);
        least_cost = cost;
      }
    }
  }
  skipped = std::move(best);
}

std::optional<size_t> TrapGuard::partner_of(size_t phase, const std::vector<bool>& skipped,
                                            const Lights& lights) const {
  if (opposed_.empty() || junction_.ring_count() == 1) return std::nullopt;
  const Way way = way_from(lights, skipped);
  const size_t ring = !way.rings[0].empty() && way.rings[0].front() == phase ? 0 : 1;
  const std::vector<size_t>& others = way.rings[1 - ring];
  if (way.rings[ring].empty() || others.empty()) return std::nullopt;
  if (way.rings[ring].size() > 1) {
    // A trap of the site's own sequence is avoided too, where the other ring can be brought to go with it.
    const bool helps = traps_in(step_of(way, ring, true)).size() < traps_in(step_of(way, ring, false)).size();
    return helps ? std::optional(others.front()) : std::nullopt;
  }
  // At a barrier the cabinet ends both greens together. A ring that backs up does not wait.
  if (!way.comes_round) return std::nullopt;
  Moves alone = crossing_of(way);
  for (const size_t other : others) {
    alone[1 - ring] = {other, other, true};
    if (!traps_in(alone).empty()) return others.back();
  }
  return std::nullopt;
}

}  // namespace greenveil

#include "greenveil/signal/site/conflicts.hpp"

#include <algorithm>
#include <set>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

void validate_phases(const Site& site) {
  std::set<int> numbers;
  std::set<std::pair<int, int>> places;
  for (const PhaseTiming& phase : site.phases) {
    if (!numbers.insert(phase.number).second) reject("phase {} is given twice", phase.number);
    places.emplace(phase.barrier, phase.ring);
    if (phase.least_green_s() > phase.green_s || phase.green_s > phase.max_green_s) {
      reject("phase {}: its green of {:g} s is not between its minimum of {:g} s and its maximum of {:g} s",
             phase.number, phase.green_s, phase.least_green_s(), phase.max_green_s);
    }
  }
  if (site.phases.size() < 2) reject("a signal needs at least two phases");
  const bool one_ring = std::ranges::all_of(
      site.phases, [&](const PhaseTiming& phase) { return phase.ring == site.phases.front().ring; });
  if (!one_ring && places.begin()->first == places.rbegin()->first)
    reject("with two rings, there must be phases on both sides of a barrier");
}

void validate_movement(const Site& site, const Movement& movement) {
  if (movement.lanes.empty()) reject("movement {} has no lanes", movement.name);
  if (site.legs[movement.to].exit_lanes == 0)
    reject("movement {} leaves by {}, which has no exit lanes", movement.name, site.legs[movement.to].name);
  for (const auto* numbers : {&movement.phases, &movement.permitted_phases}) {
    for (const int number : *numbers) {
      if (site.phase(number) == nullptr)
        reject("movement {} names phase {}, which is not given", movement.name, number);
    }
  }
  if (movement.volumes_vph.size() != site.movements.front().volumes_vph.size()) {
    reject("movement {} has {} volumes, but {} has {}", movement.name, movement.volumes_vph.size(),
           site.movements.front().name, site.movements.front().volumes_vph.size());
  }
  for (const Movement& other : site.movements) {
    if (&other == &movement) break;
    if (other.name == movement.name) reject("movement {} is given twice", movement.name);
    if (other.from == movement.from && (other.to == movement.to || other.turn == movement.turn))
      reject("movements {} and {} make the same turn", other.name, movement.name);
  }
}

void validate_leg(const Site& site, size_t number) {
  const Leg& leg = site.legs[number];
  const size_t lanes = site.entry_lanes(number);
  if (lanes == 0 && leg.exit_lanes == 0) reject("leg {} has no lanes in or out", leg.name);
  if (leg.left_bay.lanes + leg.right_bay.lanes >= std::max<size_t>(1, lanes))
    reject("leg {}: its bays leave no lane that runs its whole length", leg.name);
  for (size_t lane = 1; lane <= lanes; ++lane) {
    const auto uses_it = [&](const Movement& movement) {
      return movement.from == number && std::ranges::count(movement.lanes, lane) > 0;
    };
    if (std::ranges::none_of(site.movements, uses_it))
      reject("leg {}: no movement uses lane {}", leg.name, lane);
  }
  for (size_t other = 0; other < number; ++other) {
    if (site.legs[other].name == leg.name) reject("leg {} is given twice", leg.name);
    if (degrees_apart(site.legs[other].bearing_deg, leg.bearing_deg) < 5)
      reject("legs {} and {} are less than 5 degrees apart", site.legs[other].name, leg.name);
  }
}

}  // namespace

bool cross(const Site& site, const Movement& first, const Movement& second) {
  if (first.from == second.from || first.to == second.to) return false;
  // Each path is a chord of a circle round the junction. Going clockwise, a leg's entry precedes its exit
  // where traffic keeps right, and follows it where traffic keeps left.
  const double aside_deg = site.keeps_left ? -1 : 1;
  const auto entry_deg = [&](const Movement& movement) {
    return site.legs[movement.from].bearing_deg - aside_deg;
  };
  const auto exit_deg = [&](const Movement& movement) {
    return site.legs[movement.to].bearing_deg + aside_deg;
  };
  const auto past_entry_deg = [&](double degrees) {
    return std::fmod(degrees - entry_deg(first) + 720, 360);
  };
  const double span_deg = past_entry_deg(exit_deg(first));
  return (past_entry_deg(entry_deg(second)) < span_deg) != (past_entry_deg(exit_deg(second)) < span_deg);
}

bool merge(const Movement& first, const Movement& second) {
  return first.from != second.from && first.to == second.to;
}

bool concurrent(const Site& site, int first, int second) {
  const PhaseTiming* one = site.phase(first);
  const PhaseTiming* other = site.phase(second);
  return one != nullptr && other != nullptr &&
         (one == other || (one->barrier == other->barrier && one->ring != other->ring));
}

bool meets_traffic(const Site& site, const Movement& movement, int phase, bool or_permitted) {
  const auto with_it = [&](int number) { return concurrent(site, phase, number); };
  return std::ranges::any_of(site.movements, [&](const Movement& other) {
    return (cross(site, movement, other) || merge(movement, other)) &&
           (std::ranges::any_of(other.phases, with_it) ||
            (or_permitted && std::ranges::any_of(other.permitted_phases, with_it)));
  });
}

std::optional<Clash> find_clash(const Site& site) {
  for (size_t first = 0; first < site.movements.size(); ++first) {
    for (size_t second = first + 1; second < site.movements.size(); ++second) {
      if (!cross(site, site.movements[first], site.movements[second])) continue;
      for (const int one : site.movements[first].phases) {
        for (const int other : site.movements[second].phases) {
          if (concurrent(site, one, other)) return Clash{first, second, one, other};
        }
      }
    }
  }
  return std::nullopt;
}

void validate(const Site& site) {
  if (site.legs.size() < 2 || site.legs.size() > kMaxLegs)
    reject("a junction has 2 to {} legs, not {}", kMaxLegs, site.legs.size());
  validate_phases(site);
  if (std::ranges::none_of(site.movements, &Movement::signalled)) reject("no movement has a phase");
  for (const Movement& movement : site.movements) validate_movement(site, movement);
  for (size_t leg = 0; leg < site.legs.size(); ++leg) validate_leg(site, leg);
  if (const std::optional<Clash> clash = find_clash(site)) {
    reject("movements {} (phase {}) and {} (phase {}) cross, but can have protected greens together",
           site.movements[clash->first].name, clash->first_phase, site.movements[clash->second].name,
           clash->second_phase);
  }
}

}  // namespace greenveil

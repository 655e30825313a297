#include "greenveil/signal/site/crosswalks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

bool has_pedestrians(const PhaseTiming& phase) { return phase.ped_calls_per_hour > 0 && phase.walk_s > 0; }

/// Turns by the kerb yield to pedestrians. So does a turn across traffic into the leg, unless the other ring
/// protects it.
bool can_yield(const Site& site, const Movement& movement, const Crosswalk& crosswalk,
               bool protected_elsewhere) {
  if (turns_by_the_kerb(site, movement.turn)) return true;
  return turns_across(site, movement.turn) && movement.from != crosswalk.leg && !protected_elsewhere;
}

bool is_safe(const Site& site, const Crosswalk& crosswalk) {
  const int number = site.phases[crosswalk.phase].number;
  for (const Movement& movement : site.movements) {
    if (!passes_over(movement, crosswalk)) continue;
    if (!movement.signalled() && movement.turn == Turn::kThrough) return false;
    for (const PhaseTiming& other : site.phases) {
      if (!concurrent(site, number, other.number) || !moves_in(movement, other.number)) continue;
      const bool elsewhere = other.number != number && std::ranges::count(movement.phases, other.number) > 0;
      if (!can_yield(site, movement, crosswalk, elsewhere)) return false;
    }
  }
  return true;
}

/// The phase's straightest movement. Null if it has none.
const Movement* main_movement(const Site& site, int phase) {
  const auto bend = [](const Movement& movement) {
    return std::abs(static_cast<int>(movement.turn) - static_cast<int>(Turn::kThrough));
  };
  const Movement* best = nullptr;
  for (const Movement& movement : site.movements) {
    if (moves_in(movement, phase) && (best == nullptr || bend(movement) < bend(*best))) best = &movement;
  }
  return best;
}

/// The best first: from the kerb of the movement's approach round to its other side, or with no movement the
/// widest. With `beside`, only those on the kerb's side of a through movement.
std::vector<size_t> legs_to_try(const Site& site, const Movement* movement, bool beside) {
  if (beside && (movement == nullptr || movement->turn != Turn::kThrough)) return {};
  const auto rank = [&](size_t leg) {
    if (movement == nullptr) return -static_cast<double>(site.entry_lanes(leg) + site.legs[leg].exit_lanes);
    const double to_the_right_deg = site.legs[movement->from].bearing_deg - site.legs[leg].bearing_deg;
    return std::fmod((site.keeps_left ? -to_the_right_deg : to_the_right_deg) + 360, 360);
  };
  std::vector<size_t> legs(site.legs.size());
  std::iota(legs.begin(), legs.end(), 0);
  std::ranges::stable_sort(legs, {}, rank);
  if (beside) legs.erase(std::ranges::find(legs, movement->to), legs.end());
  return legs;
}

}  // namespace

bool moves_in(const Movement& movement, int phase) {
  return std::ranges::count(movement.phases, phase) + std::ranges::count(movement.permitted_phases, phase) >
         0;
}

std::vector<Crosswalk> crosswalks_of(const Site& site) {
  enum class Claim { kBesideAThrough, kOfOtherTraffic, kExclusive };
  std::vector<Crosswalk> crosswalks;
  for (const Claim claim : {Claim::kBesideAThrough, Claim::kOfOtherTraffic, Claim::kExclusive}) {
    for (size_t phase = 0; phase < site.phases.size(); ++phase) {
      if (!has_pedestrians(site.phases[phase]) ||
          std::ranges::count(crosswalks, phase, &Crosswalk::phase) > 0)
        continue;
      const Movement* movement = main_movement(site, site.phases[phase].number);
      if ((movement == nullptr) != (claim == Claim::kExclusive)) continue;
      for (const size_t leg : legs_to_try(site, movement, claim == Claim::kBesideAThrough)) {
        if (std::ranges::count(crosswalks, leg, &Crosswalk::leg) > 0 || !is_safe(site, {phase, leg}))
          continue;
        crosswalks.push_back({phase, leg});
        break;
      }
    }
  }
  std::ranges::sort(crosswalks, {}, &Crosswalk::phase);
  return crosswalks;
}

std::vector<std::string> calls_without_a_crosswalk(const Site& site) {
  const std::vector<Crosswalk> crosswalks = crosswalks_of(site);
  std::vector<std::string> sentences;
  for (size_t index = 0; index < site.phases.size(); ++index) {
    const PhaseTiming& phase = site.phases[index];
    if (phase.ped_calls_per_hour == 0 || std::ranges::count(crosswalks, index, &Crosswalk::phase) > 0)
      continue;
    sentences.push_back(fmt::format(
        "phase {} gets no crossing, and its {:g} pedestrian calls an hour are left out: {}", phase.number,
        phase.ped_calls_per_hour,
        phase.walk_s > 0 ? "every leg has another phase's crossing, or traffic that cannot yield meanwhile"
                         : "it has no walk"));
  }
  return sentences;
}

bool drop_pedestrians(Site& site) {
  bool any = false;
  for (PhaseTiming& phase : site.phases) any |= std::exchange(phase.ped_calls_per_hour, 0) > 0;
  return any;
}

}  // namespace greenveil

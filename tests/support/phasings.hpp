#pragma once

#include <array>
#include <cmath>

#include "greenveil/field/cabinet/ring_barrier.hpp"
#include "greenveil/privacy/random.hpp"
#include "greenveil/signal/plan.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "support/sites.hpp"

// Junctions with the many phasings that cities use, and what might be asked of them.

namespace greenveil::test {

inline Movement& movement_named(Site& site, const std::string& name) {
  return *std::ranges::find(site.movements, name, &Movement::name);
}

/// The reference junction, where each left turn may also go with the through beside it, and those of the
/// given phases lag.
inline Site permitted_lefts_site(const std::vector<int>& lagging = {}) {
  Site site = reference_site();
  for (size_t left = 0; left < site.movements.size(); left += 3)
    site.movements[left].permitted_phases = site.movements[left + 1].phases;
  for (const int number : lagging) std::swap(site.phases[number - 1], site.phases[number]);
  return site;
}

/// One ring: westbound alone, then both ways with permitted lefts, then the cross street.
inline Site staged_site() {
  Site site = reference_site();
  site.id = "staged";
  site.phases = {{1, 1, 1, 5, 20, 10, 3, 1}, {2, 1, 1, 8, 50, 25, 4, 1}, {3, 1, 1, 6, 40, 20, 3.5, 2}};
  for (Movement& movement : site.movements) {
    if (movement.turn == Turn::kRight) continue;
    const int stage = movement.from % 2 == 1 ? 2 : 3;
    movement.phases.clear();
    (movement.turn == Turn::kLeft ? movement.permitted_phases : movement.phases) = {stage};
    if (movement.name.starts_with("WB")) movement.phases.push_back(1);
  }
  return site;
}

inline Site random_dual_ring_site(Random& random) {
  std::vector<int> lagging;
  const uint64_t lagging_in_4 = 2 * random.below(3);
  for (const int number : {1, 3, 5, 7}) {
    if (random.below(4) < lagging_in_4) lagging.push_back(number);
  }
  Site site = permitted_lefts_site(lagging);
  for (size_t leg = 0; leg < 4; ++leg) {
    Movement& left = site.movements[3 * leg];
    const uint64_t kind = random.below(8);
    if (kind == 0) left.permitted_phases.clear();
    // As a flashing yellow arrow does, it follows the oncoming through.
    if (kind == 1) left.permitted_phases = site.movements[3 * ((leg + 2) % 4) + 1].phases;
    if (kind == 3) {
      left.turn = Turn::kBack;
      left.to = left.from;
    }
    if (kind != 2) continue;
    std::erase_if(site.phases, [&](const PhaseTiming& phase) { return phase.number == left.phases[0]; });
    left.phases.clear();
  }
  for (size_t leg = 0; leg < 4; ++leg) {
    Movement& right = site.movements[3 * leg + 2];
    right.right_on_red = random.below(2) == 0;
    right.phases = site.movements[3 * leg + 1].phases;
    // An overlap, with the left turn that comes from its exit.
    const std::vector<int>& shadow = site.movements[3 * right.to].phases;
    if (random.below(2) == 0) right.phases.insert(right.phases.end(), shadow.begin(), shadow.end());
  }
  return site;
}

/// Of any of the shapes above or a tee, with its phases numbered at random.
inline Site random_site(Random& random) {
  const uint64_t shape = random.below(6);
  Site site = shape == 0 ? tee_site() : shape == 1 ? staged_site() : random_dual_ring_site(random);
  if (shape == 0 && random.below(2) == 0) std::swap(site.phases[0], site.phases[1]);
  site.actuated = random.below(4) != 0;
  const auto tenths = [&](uint64_t count) { return static_cast<double>(random.below(count)) / 10; };
  for (PhaseTiming& phase : site.phases) {
    phase.min_green_s = 4 + static_cast<double>(random.below(8));
    phase.yellow_s = 3 + tenths(20);
    phase.red_clearance_s = random.below(4) == 0 ? 0 : tenths(25);
    phase.recall = static_cast<Recall>(random.below(3));
    const bool walks = phase.number % 2 == 0 && random.below(2) == 0;
    phase.walk_s = walks ? 5 : 0;
    phase.ped_clearance_s = walks ? 6 + static_cast<double>(random.below(8)) : 0;
    phase.ped_recall = walks && random.below(4) == 0;
    phase.ped_calls_per_hour = walks && random.below(4) != 0 ? 20 : 0;
    phase.green_s = std::max(phase.min_green_s, phase.walk_s + phase.ped_clearance_s) +
                    static_cast<double>(random.below(12));
    phase.max_green_s = phase.green_s + static_cast<double>(random.below(20));
  }
  const auto shift = static_cast<int>(random.below(kMaxPhases));
  const auto renumber = [&](int& number) { number = (5 * number + shift) % kMaxPhases + 1; };
  for (PhaseTiming& phase : site.phases) renumber(phase.number);
  for (Movement& movement : site.movements) {
    std::ranges::for_each(movement.phases, renumber);
    std::ranges::for_each(movement.permitted_phases, renumber);
  }
  validate(site);
  return site;
}

inline Plan random_plan(const Site& site, Random& random) {
  constexpr std::array kGreensS = {0.0, 8.0, 15.0, 30.0, 1e9};
  const uint64_t skipped_in_4 = random.below(5);
  const bool emergency = random.below(8) == 0;
  Plan plan(site.phases.size());
  for (PhasePlan& phase : plan)
    phase = {kGreensS.at(random.below(kGreensS.size())), random.below(4) < skipped_in_4, random.below(2) == 0,
             emergency && random.below(2) == 0};
  return plan;
}

/// Call at every tick.
inline void drive_over_detectors(RingBarrier& unit, Random& random) {
  if (random.below(20) == 0) unit.wires.loops = random.bits() & random.bits() & 0xFFFF;
  unit.wires.buttons =
      random.below(50) == 0 ? detector_bit(1 + static_cast<int>(random.below(kMaxPhases))) : 0;
}

}  // namespace greenveil::test

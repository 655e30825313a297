#include "greenveil/formats/import/short_splits.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/split_times.hpp"

namespace greenveil {
namespace {

/// The phases of one ring between two barriers, and the least green that each may be left with.
struct RingRun {
  std::vector<std::pair<PhaseTiming*, double>> phases;
  double given_s = 0;  ///< Its length before any green was changed.

  [[nodiscard]] double length_s() const {
    double length_s = 0;
    for (const auto& [phase, least_s] : phases) length_s += phase->green_s + clearance_s(*phase);
    return length_s;
  }

  [[nodiscard]] double shortest_s() const {
    double length_s = 0;
    for (const auto& [phase, least_s] : phases) length_s += least_s + clearance_s(*phase);
    return length_s;
  }

  void shorten_to(double wanted_s) const {
    auto givers = phases;
    std::ranges::stable_sort(givers, std::greater(), [](const auto& giver) {
      return std::pair(giver.first->coordinated, giver.first->green_s - giver.second);
    });
    for (const auto& [phase, least_s] : givers) {
      const double over_s = length_s() - wanted_s;
      if (over_s > kSameTimeS) phase->green_s = std::max(least_s, to_tenths(phase->green_s - over_s));
    }
  }
};

/// The rings between two barriers.
struct BarrierRuns {
  std::map<int, RingRun> rings;
  bool coordinated = false;
  double given_s = 0;
  double shortest_s = 0;
  double length_s = 0;
};

/// None if the minimum greens do not fit into the cycle.
std::optional<std::vector<PhaseTiming>> fitted_to_the_cycle(std::vector<PhaseTiming> phases,
                                                            bool keep_walks) {
  std::map<int, BarrierRuns> barriers;
  for (PhaseTiming& phase : phases) {
    BarrierRuns& barrier = barriers[phase.barrier];
    RingRun& ring = barrier.rings[phase.ring];
    ring.given_s += phase.green_s + clearance_s(phase);
    phase.green_s = std::max(phase.green_s, phase.least_green_s());
    const double walk_s = keep_walks ? std::min(phase.green_s, phase.walk_s + phase.ped_clearance_s) : 0;
    ring.phases.emplace_back(&phase, std::max(phase.least_green_s(), walk_s));
    barrier.coordinated |= phase.coordinated;
    barrier.given_s = std::max(barrier.given_s, ring.given_s);
    barrier.shortest_s = std::max(barrier.shortest_s, ring.shortest_s());
  }
  double owed_s = 0;
  std::vector<BarrierRuns*> givers;
  for (auto& [number, barrier] : barriers) {
    barrier.length_s = std::max(barrier.given_s, barrier.shortest_s);
    owed_s += barrier.length_s - barrier.given_s;
    givers.push_back(&barrier);
  }
  std::ranges::stable_sort(givers, std::greater(), &BarrierRuns::coordinated);
  for (BarrierRuns* barrier : givers) {
    const double spared_s = std::min(owed_s, barrier->length_s - barrier->shortest_s);
    owed_s -= spared_s;
    barrier->length_s -= spared_s;
    for (const auto& [number, ring] : barrier->rings) {
      ring.shorten_to(barrier->length_s);
      // A ring that reached the barrier still does.
      const double early_s = barrier->length_s - ring.length_s();
      double& last_s = ring.phases.back().first->green_s;
      if (early_s > kSameTimeS && ring.given_s > barrier->given_s - kSameTimeS)
        last_s = to_tenths(last_s + early_s);
    }
  }
  return owed_s > kSameTimeS ? std::nullopt : std::optional(phases);
}

void keep_the_cycle(Site& site, Remarks& remarks) {
  std::optional<std::vector<PhaseTiming>> fitted = fitted_to_the_cycle(site.phases, true);
  if (!fitted) fitted = fitted_to_the_cycle(site.phases, false);
  if (!fitted) return;
  for (size_t index = 0; index < fitted->size(); ++index) {
    const PhaseTiming& given = site.phases[index];
    const double green_s = (*fitted)[index].green_s;
    if (green_s < given.green_s) {
      remarks.warn("phase {} gives up {:g} s and has {:g} s, so that the cycle stays {:g} s", given.number,
                   to_tenths(given.green_s - green_s), green_s, cycle_length_s(*fitted));
    } else if (green_s > std::max(given.green_s, given.least_green_s())) {
      remarks.warn("phase {} has {:g} s, to end with the other ring", given.number, green_s);
    }
  }
  site.phases = *fitted;
}

}  // namespace

void mend_short_splits(Site& site, Remarks& remarks) {
  const double given_cycle_s = cycle_length_s(site.phases);
  const bool fixed_cycle = !site.actuated || std::ranges::any_of(site.phases, &PhaseTiming::coordinated);
  bool any_short = false;
  for (const PhaseTiming& phase : site.phases) {
    const double walk_s = phase.walk_s + phase.ped_clearance_s;
    if (walk_s > phase.green_s + kSameTimeS) {
      remarks.warn(
          "phase {}: its green of {:g} s is shorter than its walk and pedestrian clearance of {:g} s{}",
          phase.number, phase.green_s, walk_s, phase.ped_recall ? ", and is lengthened" : "");
    }
    if (phase.min_green_s > phase.green_s + kSameTimeS)
      remarks.warn("phase {}: its green of {:g} s is lengthened to its minimum of {:g} s", phase.number,
                   phase.green_s, phase.min_green_s);
    any_short |= phase.least_green_s() > phase.green_s + kSameTimeS;
  }
  if (any_short && fixed_cycle) keep_the_cycle(site, remarks);
  for (PhaseTiming& phase : site.phases) {
    phase.green_s = std::max(phase.green_s, phase.least_green_s());
    phase.max_green_s = std::max(phase.max_green_s, phase.green_s);
  }
  if (fixed_cycle && cycle_length_s(site.phases) > given_cycle_s + kSameTimeS) {
    remarks.warn(
        "no phase can spare that time, so the cycle goes from {:g} to {:g} s, out of step with any neighbour",
        given_cycle_s, cycle_length_s(site.phases));
  }
}

}  // namespace greenveil

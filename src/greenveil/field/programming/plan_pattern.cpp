#include "greenveil/field/programming/plan_pattern.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "greenveil/base/error.hpp"
#include "greenveil/signal/site/conflicts.hpp"

namespace greenveil {
namespace {

/// Sums of tenths are not exact.
constexpr double kSlackS = 1e-6;

/// What a phase or a barrier would like of the cycle, and what it must have.
struct TimeClaim {
  double wanted_s = 0;
  long least_s = 0;
};

TimeClaim sum_of(const std::vector<TimeClaim>& claims) {
  TimeClaim sum;
  for (const TimeClaim& claim : claims) sum = {sum.wanted_s + claim.wanted_s, sum.least_s + claim.least_s};
  return sum;
}

/// Each second goes to the claim that is furthest short. The total must cover every least.
std::vector<long> apportion(long total_s, const std::vector<TimeClaim>& claims) {
  std::vector<long> given_s(claims.size());
  std::ranges::transform(claims, given_s.begin(), &TimeClaim::least_s);
  const auto short_s = [&](size_t place) {
    return claims[place].wanted_s - static_cast<double>(given_s[place]);
  };
  for (long left_s = total_s - sum_of(claims).least_s; left_s > 0; --left_s) {
    size_t neediest = 0;
    for (size_t place = 1; place < claims.size(); ++place) {
      if (short_s(place) > short_s(neediest) + kSlackS) neediest = place;
    }
    ++given_s[neediest];
  }
  return given_s;
}

const CabinetPhase& row_of(const PhaseTable& table, int number) {
  return *std::ranges::find(table.in_use, number, &CabinetPhase::number);
}

long clearance_tenths(const CabinetPhase& phase) { return phase[kYellowChange] + phase[kRedClear]; }
long split_for(long green_s, const CabinetPhase& phase) {
  return green_s + (clearance_tenths(phase) + 9) / 10;
}
long crossing_s(const CabinetPhase& phase) { return phase[kWalk] + phase[kPedClear]; }

TimeClaim claim_of(const PhaseTiming& phase, const CabinetPhase& row) {
  const double walk_s = phase.walk_s + phase.ped_clearance_s;
  const bool covers_walk = phase.green_s + kSlackS >= walk_s;
  if (!covers_walk && recalls_of(row).pedestrians) {
    reject("phase {}: the cabinet recalls its walk, which needs a green of {:g} s, and the plan has {:g} s",
           phase.number, walk_s, phase.green_s);
  }
  return {phase.green_s + phase.yellow_s + phase.red_clearance_s,
          split_for(std::max(row[kMinGreen], covers_walk ? crossing_s(row) : 0), row)};
}

std::vector<TimeClaim> claims_of(const std::vector<PhaseTiming>& ring, const PhaseTable& table) {
  std::vector<TimeClaim> claims;
  claims.reserve(ring.size());
  for (const PhaseTiming& phase : ring) claims.push_back(claim_of(phase, row_of(table, phase.number)));
  return claims;
}

TimeClaim claim_of(const BarrierGroup& group, const PhaseTable& table) {
  TimeClaim longest;
  for (const std::vector<PhaseTiming>& ring : group) {
    const TimeClaim sum = sum_of(claims_of(ring, table));
    longest = {std::max(longest.wanted_s, sum.wanted_s), std::max(longest.least_s, sum.least_s)};
  }
  return longest;
}

long whole_cycle_s(const Site& site, const TimeClaim& cycle, std::vector<std::string>& notes) {
  const long nearest_s = std::lround(cycle.wanted_s);
  const long cycle_s = std::max(nearest_s, cycle.least_s);
  if (cycle_s > kLongestCycleS)
    reject("the plan's cycle is {} s, and a pattern's can be at most {} s", cycle_s, kLongestCycleS);
  const bool shares_its_cycle =
      std::ranges::any_of(site.phases, &PhaseTiming::coordinated) ||
      std::ranges::any_of(site.legs, [](const Leg& leg) { return !leg.neighbour.empty(); });
  if (cycle_s > nearest_s && shares_its_cycle) {
    reject(
        "in whole seconds, minimum greens, walks and clearances need a cycle of {} s, and the plan's is {:g} "
        "s",
        cycle_s, cycle.wanted_s);
  }
  if (std::abs(static_cast<double>(cycle_s) - cycle.wanted_s) > kSlackS)
    notes.push_back(
        fmt::format("The cycle of {:g} s becomes {} s, in whole splits.", cycle.wanted_s, cycle_s));
  return cycle_s;
}

void lay_out_splits(const Site& site, const PhaseTable& table, PlanPattern& plan) {
  const std::vector<BarrierGroup> groups = barrier_groups(site);
  std::vector<TimeClaim> barriers;
  barriers.reserve(groups.size());
  for (const BarrierGroup& group : groups) barriers.push_back(claim_of(group, table));
  plan.pattern.cycle_s = whole_cycle_s(site, sum_of(barriers), plan.notes);
  const std::vector<long> barrier_s = apportion(plan.pattern.cycle_s, barriers);
  for (size_t group = 0; group < groups.size(); ++group) {
    for (const std::vector<PhaseTiming>& ring : groups[group]) {
      std::vector<TimeClaim> claims = claims_of(ring, table);
      // As in simulation, a ring that is early rests in its last green.
      claims.back().wanted_s += barriers[group].wanted_s - sum_of(claims).wanted_s;
      const std::vector<long> split_s = apportion(barrier_s[group], claims);
      for (size_t place = 0; place < ring.size(); ++place)
        plan.pattern.splits[ring[place].number].seconds = split_s[place];
    }
  }
}

std::vector<int> coordinated_phases(const Site& site, std::vector<std::string>& notes) {
  std::vector<int> numbers;
  for (const PhaseTiming& phase : site.phases) {
    if (!phase.coordinated) continue;
    for (const int other : numbers) {
      if (!concurrent(site, other, phase.number))
        reject("phases {} and {} are both coordinated, but cannot be green together", other, phase.number);
    }
    numbers.push_back(phase.number);
  }
  if (!numbers.empty()) return numbers;
  if (site.actuated) {
    reject(
        "the plan is actuated with no coordinated phase, so it runs free and is no pattern. Key its greens "
        "in as "
        "the cabinet's maximums, or set coordinated = true on the main road's phases");
  }
  const int main_barrier = std::ranges::max(site.phases, {}, &PhaseTiming::green_s).barrier;
  for (const BarrierGroup& group : barrier_groups(site)) {
    if (group.front().front().barrier != main_barrier) continue;
    for (const std::vector<PhaseTiming>& ring : group)
      numbers.push_back(std::ranges::max(ring, {}, &PhaseTiming::green_s).number);
  }
  notes.push_back(fmt::format("The file names no coordinated phase, so the longest are taken: {}.",
                              fmt::join(numbers, " and ")));
  return numbers;
}

long mode_for(const PhaseRecalls& wanted, const CabinetPhase& row) {
  const PhaseRecalls own = recalls_of(row);
  const bool adds_walk = wanted.pedestrians && !own.pedestrians;
  if (wanted.vehicles == Recall::kMaximum && own.vehicles != Recall::kMaximum)
    return adds_walk ? kMaxAndPedRecallSplit : kMaxRecallSplit;
  if (adds_walk) return kPedRecallSplit;
  return wanted.vehicles > own.vehicles ? kMinRecallSplit : kNoSplitMode;
}

void note_departures(const PhaseTiming& phase, const CabinetPhase& row, const PhaseRecalls& wanted,
                     const PhaseSplit& split, std::vector<std::string>& notes) {
  const PhaseRecalls own = recalls_of(row);
  if (own.vehicles > wanted.vehicles || (own.pedestrians && !wanted.pedestrians)) {
    notes.push_back(fmt::format("Phase {} keeps the cabinet's own recall ({}), which no pattern can lift.",
                                phase.number, own.text()));
  }
  if (split.seconds < split_for(crossing_s(row), row)) {
    notes.push_back(
        fmt::format("Phase {}: a walk needs a split of {} s, so each one puts the cabinet out of step.",
                    phase.number, split_for(crossing_s(row), row)));
  }
  const std::optional<long> most_s = row.find(kMaximum1);
  if (most_s && split.coordinated == 0 && split.seconds > split_for(*most_s, row)) {
    notes.push_back(fmt::format(
        "Phase {}: its maximum of {} s ends it early, unless the cabinet inhibits maximums when coordinated.",
        phase.number, *most_s));
  }
}

}  // namespace

PlanPattern pattern_for(const Site& site, const PhaseTable& phases, std::optional<OffsetPoint> offset_point) {
  PlanPattern plan{{.sequence = site.cabinet.sequence, .offset_point = offset_point}};
  StoredPattern& pattern = plan.pattern;
  for (const int number : coordinated_phases(site, plan.notes)) pattern.splits[number].coordinated = 1;
  lay_out_splits(site, phases, plan);
  for (const PhaseTiming& phase : site.phases) {
    const CabinetPhase& row = row_of(phases, phase.number);
    // A fixed plan is one in which every phase runs to the end of its split.
    const PhaseRecalls wanted{site.actuated ? phase.recall : Recall::kMaximum, phase.ped_recall};
    PhaseSplit& split = pattern.splits[phase.number];
    split.mode = mode_for(wanted, row);
    note_departures(phase, row, wanted, split, plan.notes);
  }
  for (size_t place = 0; place < offset_point_names().size(); ++place) {
    const auto point = static_cast<OffsetPoint>(place);
    plan.offsets_s[point] =
        std::lround(site.offset_s + seconds_until(point, site, pattern)) % pattern.cycle_s;
  }
  pattern.offset_s = plan.offsets_s.at(offset_point_of(pattern, offset_point));
  return plan;
}

StoredPattern written_over(StoredPattern target, const PlanPattern& plan, const PhaseTable& phases) {
  target.cycle_s = plan.pattern.cycle_s;
  target.offset_s = plan.offsets_s.at(offset_point_of(target, plan.pattern.offset_point));
  if (target.sequence) target.sequence = plan.pattern.sequence;
  for (auto& [phase, split] : target.splits) split = {.mode = split.mode};
  for (const auto& [phase, split] : plan.pattern.splits) {
    const auto present = target.splits.find(phase);
    if (present == target.splits.end())
      reject("the cabinet has no split for phase {} in pattern {}", phase, target.number);
    const long mode = present->second.mode;
    const CabinetPhase& row = row_of(phases, phase);
    present->second = split;
    if (mode >= kNoSplitMode && mode <= kOmittedSplit && recalls_of(row, mode) == recalls_of(row, split.mode))
      present->second.mode = mode;
  }
  return target;
}

}  // namespace greenveil

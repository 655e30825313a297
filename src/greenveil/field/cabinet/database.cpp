#include "greenveil/field/cabinet/database.hpp"

#include <algorithm>
#include <numeric>

#include "greenveil/field/cabinet/cycle_plan.hpp"

namespace greenveil::emulator {
namespace {

constexpr int kSequences = 16;
/// Room for every control object of a cabinet with 16 phases and 64 loops.
constexpr size_t kBackupRows = 32;
constexpr long kUsualLoop = kCountsVolume | kCountsOccupancy | kExtends | kCalls;

struct Stretch {
  double exact_s = 0;
  long least_s = 0;
  long whole_s = 0;
};

long total_of(const std::vector<Stretch>& stretches, long Stretch::*length) {
  return std::accumulate(stretches.begin(), stretches.end(), 0L,
                         [&](long sum, const Stretch& stretch) { return sum + stretch.*length; });
}

double exact_total_s(const std::vector<Stretch>& stretches) {
  return std::accumulate(stretches.begin(), stretches.end(), 0.0,
                         [](double sum, const Stretch& stretch) { return sum + stretch.exact_s; });
}

/// Rounds where each ends, so that errors do not add up. One that must be longer takes from the roomiest.
void round_into(long room_s, std::vector<Stretch>& stretches) {
  double end_s = 0;
  for (Stretch& stretch : stretches) {
    const long start_s = std::lround(end_s);
    stretch.whole_s = std::max(stretch.least_s, std::lround(end_s += stretch.exact_s) - start_s);
  }
  while (total_of(stretches, &Stretch::whole_s) > std::max(room_s, total_of(stretches, &Stretch::least_s)))
    --std::ranges::max_element(stretches, {}, [](const Stretch& one) {
        return one.whole_s - one.least_s;
      })->whole_s;
}

std::vector<Stretch> stretches_of(const std::vector<const PhaseTiming*>& ring) {
  std::vector<Stretch> stretches;
  stretches.reserve(ring.size());
  for (const PhaseTiming* phase : ring)
    stretches.push_back(
        {phase->green_s + phase->yellow_s + phase->red_clearance_s, least_split_s(*phase, kModeNone)});
  return stretches;
}

/// The present plan in whole seconds, with no offset.
PatternRow present_pattern(const Site& site) {
  const RingOrder order = order_of(site);
  std::vector<Stretch> sides(order.size());
  for (size_t side = 0; side < order.size(); ++side) {
    for (const auto& ring : order[side]) {
      const std::vector<Stretch> splits = stretches_of(ring);
      sides[side].exact_s = std::max(sides[side].exact_s, exact_total_s(splits));
      sides[side].least_s = std::max(sides[side].least_s, total_of(splits, &Stretch::least_s));
    }
  }
  round_into(std::lround(exact_total_s(sides)), sides);
  PatternRow pattern{.cycle_s = total_of(sides, &Stretch::whole_s), .sequence = site.cabinet.sequence};
  for (size_t side = 0; side < order.size(); ++side) {
    for (const auto& ring : order[side]) {
      std::vector<Stretch> splits = stretches_of(ring);
      round_into(sides[side].whole_s, splits);
      for (size_t place = 0; place < ring.size(); ++place)
        pattern.splits[ring[place]->number] = {splits[place].whole_s,
                                               site.actuated ? kModeNone : kModeMaxRecall,
                                               ring[place]->coordinated ? 1 : 0};
    }
  }
  return pattern;
}

void schedule_present_plan(const Site& site, Database& database) {
  const PatternRow pattern = present_pattern(site);
  if (pattern.cycle_s > kLongestCycleS) return;
  database.patterns.front() = pattern;
  database.scheduled_pattern = 1;
  const PlanVerdict verdict = plan_of(site, database, 1);
  if (!verdict.plan) return;
  // The site's offset is to its first barrier, and the pattern's to its first coordinated green.
  const Ticks lead_in = verdict.plan->local_zero - verdict.plan->sides.front().start;
  database.patterns.front().offset_s =
      within_cycle(std::lround(site.offset_s) + lead_in / kTicksASecond, pattern.cycle_s);
}

void add_detectors(const Site& site, Database& database) {
  const size_t phases = 8 * phase_groups(site);
  database.loops.resize(phases);
  database.button_phases.resize(phases);
  for (const PhaseTiming& phase : site.phases) {
    if (site.loops.empty()) database.loops[phase.number - 1] = {kUsualLoop, phase.number};
    if (phase.walk_s > 0) database.button_phases[phase.number - 1] = phase.number;
  }
  for (const SiteLoop& loop : site.loops) {
    database.loops.resize(
        std::max<size_t>(database.loops.size(), static_cast<size_t>(loop.number + 7) / 8 * 8));
    database.loops[loop.number - 1] = {kUsualLoop, loop.phase};
  }
}

}  // namespace

Database database_for(const Site& site) {
  Database database;
  database.patterns.assign(kPatterns, {.sequence = site.cabinet.sequence});
  database.sequences.assign(std::max(kSequences, site.cabinet.sequence), sequence_for(site));
  database.backup_list.resize(kBackupRows);
  add_detectors(site, database);
  if (std::ranges::any_of(site.phases, &PhaseTiming::coordinated)) schedule_present_plan(site, database);
  return database;
}

}  // namespace greenveil::emulator

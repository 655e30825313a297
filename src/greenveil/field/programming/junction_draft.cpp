#include "greenveil/field/programming/junction_draft.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/field/programming/ring_structure.hpp"

namespace greenveil {
namespace {

constexpr long kMostRows = 255;
constexpr double kGuessedMaxGreenS = 60;

double seconds_from_tenths(long tenths) { return static_cast<double>(tenths) / 10; }
double to_a_tenth(double seconds) { return std::round(10 * seconds) / 10; }

void take_timings(const CabinetPhase& row, PhaseTiming& phase, std::vector<std::string>& doubts) {
  const auto within = [&](const char* key, double value, double low, double high) {
    if (value < low || value > high) {
      doubts.push_back(
          fmt::format("ALTERED: phase {} has a {} of {:g} in the cabinet, and a junction file needs {:g} to "
                      "{:g}. Until the "
                      "cabinet is changed, control reports a difference.",
                      phase.number, key, value, low, high));
    }
    return std::clamp(value, low, high);
  };
  phase.min_green_s = within("min_green_s", static_cast<double>(row[kMinGreen]), 1, 255);
  phase.yellow_s = within("yellow_s", seconds_from_tenths(row[kYellowChange]), 1, 25.5);
  phase.red_clearance_s = within("red_clearance_s", seconds_from_tenths(row[kRedClear]), 0, 25.5);
  phase.walk_s = within("walk_s", static_cast<double>(row[kWalk]), 0, 255);
  phase.ped_clearance_s = within("ped_clearance_s", static_cast<double>(row[kPedClear]), 0, 255);
  const std::optional<long> most_s = row.find(kMaximum1);
  const std::optional<long> passage = row.find(kPassage);
  phase.max_green_s = most_s ? std::min(600.0, static_cast<double>(*most_s)) : kGuessedMaxGreenS;
  if (passage) phase.passage_s = std::clamp(seconds_from_tenths(*passage), 0.0, 25.5);
  if (!most_s)
    doubts.push_back(fmt::format("GUESSED: max_green_s of phase {}. The cabinet shows none.", phase.number));
  if (!passage)
    doubts.push_back(fmt::format("GUESSED: passage_s of phase {}. The cabinet shows none.", phase.number));
  phase.green_s = phase.max_green_s;
}

/// Why the cabinet would run free instead, if so.
std::optional<std::string> fault_of(const StoredPattern& pattern, const Site& site) {
  if (pattern.cycle_s == 0) return "has no cycle";
  if (pattern.offset_s >= pattern.cycle_s) return "has an offset that is not within its cycle";
  for (const PhaseTiming& phase : site.phases) {
    const auto split = pattern.splits.find(phase.number);
    if (split == pattern.splits.end()) return fmt::format("has no split for phase {}", phase.number);
    if (split->second.mode != kOmittedSplit &&
        static_cast<double>(split->second.seconds) <
            to_a_tenth(phase.min_green_s + phase.yellow_s + phase.red_clearance_s))
      return fmt::format("gives phase {} less than its minimum green and clearances", phase.number);
  }
  long sum_s = 0;
  for (const BarrierGroup& group : barrier_groups(site)) sum_s += seconds_of(group, pattern);
  if (sum_s > pattern.cycle_s) return "has splits that overrun its cycle";
  return std::nullopt;
}

/// Time that no split claims goes to the coordinated phases, and otherwise to a ring's last before the
/// barrier.
StoredPattern with_spare_time_given(StoredPattern pattern, const Site& site) {
  const std::vector<BarrierGroup> groups = barrier_groups(site);
  const auto is_held = [&](const PhaseTiming& phase) {
    return pattern.splits.at(phase.number).coordinated != 0;
  };
  long spare_s = pattern.cycle_s;
  const BarrierGroup* main = &groups.front();
  for (const BarrierGroup& group : groups) {
    spare_s -= seconds_of(group, pattern);
    for (const std::vector<PhaseTiming>& ring : group)
      main = std::ranges::any_of(ring, is_held) ? &group : main;
  }
  for (const BarrierGroup& group : groups) {
    const long length_s = seconds_of(group, pattern) + (&group == main ? spare_s : 0);
    for (const std::vector<PhaseTiming>& ring : group) {
      const auto held = std::ranges::find_if(ring, is_held);
      const long left_s = length_s - seconds_of({ring}, pattern);
      pattern.splits.at((held != ring.end() ? *held : ring.back()).number).seconds += left_s;
    }
  }
  return pattern;
}

void take_pattern(const StoredPattern& stored, std::optional<OffsetPoint> told, JunctionDraft& draft) {
  const OffsetPoint offset_point = offset_point_of(stored, told);
  Site& site = draft.site;
  const StoredPattern pattern = with_spare_time_given(stored, site);
  draft.pattern = pattern.number;
  for (PhaseTiming& phase : site.phases) {
    const PhaseSplit& split = pattern.splits.at(phase.number);
    phase.green_s = to_a_tenth(static_cast<double>(split.seconds) - phase.yellow_s - phase.red_clearance_s);
    phase.coordinated = split.coordinated != 0;
  }
  const auto cycle_s = static_cast<double>(pattern.cycle_s);
  const double lead_s = seconds_until(offset_point, site, pattern);
  site.offset_s = to_a_tenth(std::fmod(static_cast<double>(pattern.offset_s) - lead_s + cycle_s, cycle_s));
  draft.doubts.push_back(fmt::format(
      "{}: the cabinet counts its offset of {} s to {}, which makes offset_s {:g}. If not, give --offset-to.",
      told || stored.offset_point ? "CONFIRM" : "ASSUMED", pattern.offset_s,
      offset_point_names()[static_cast<size_t>(offset_point)], site.offset_s));
}

void take_recalls(const PhaseTable& table, const std::optional<StoredPattern>& pattern,
                  JunctionDraft& draft) {
  std::vector<PhaseTiming>& phases = draft.site.phases;
  for (const CabinetPhase& row : table.in_use) {
    PhaseTiming& phase = *std::ranges::find(phases, row.number, &PhaseTiming::number);
    const PhaseRecalls recalls =
        recalls_of(row, pattern ? pattern->splits.at(row.number).mode : kNoSplitMode);
    phase.recall = recalls.omitted ? Recall::kNone : recalls.vehicles;
    phase.ped_recall = recalls.pedestrians && !recalls.omitted;
    draft.site.actuated |=
        !phase.coordinated && phase.recall != Recall::kMaximum && (row[kOptions] & kNonActuatedOption) == 0;
    if (recalls.omitted) {
      draft.doubts.push_back(fmt::format(
          "ALTERED: the pattern omits phase {}, which a junction file cannot say.", phase.number));
    }
  }
}

/// A junction file needs each green between its phase's minimum and maximum.
void bound_greens(JunctionDraft& draft) {
  for (PhaseTiming& phase : draft.site.phases) {
    if (phase.green_s < phase.least_green_s()) {
      draft.doubts.push_back(
          fmt::format("ALTERED: green_s of phase {} is raised from {:g} to its minimum of {:g}.",
                      phase.number, std::max(0.0, phase.green_s), phase.least_green_s()));
      phase.green_s = phase.least_green_s();
    }
    if (phase.max_green_s < phase.green_s) {
      draft.doubts.push_back(
          fmt::format("ALTERED: max_green_s of phase {} is raised from {:g} to its green of {:g}.",
                      phase.number, phase.max_green_s, phase.green_s));
      phase.max_green_s = phase.green_s;
    }
  }
}

/// One column, by row. A table that the cabinet lacks is noted.
std::vector<SnmpValue> read_column(SnmpReader& cabinet, const char* table, const Oid& count, Oid column,
                                   std::vector<std::string>& doubts) {
  const std::optional<long> rows = integer_in(cabinet.get({ntcip::object(count)}).at(0));
  if (!rows) doubts.push_back(fmt::format("NOT READ: the cabinet shows no {} table.", table));
  std::vector<Oid> names;
  column.push_back(0);
  for (long row = 1; row <= std::min(rows.value_or(0), kMostRows); ++row) {
    column.back() = row;
    names.push_back(ntcip::object(column));
  }
  return cabinet.get(names);
}

std::map<int, int> phases_called(const std::vector<SnmpValue>& column, const Site& site) {
  std::map<int, int> called;
  for (int row = 1; row <= std::ssize(column); ++row) {
    const auto phase = static_cast<int>(integer_in(column[row - 1]).value_or(0));
    if (site.phase(phase) != nullptr) called[row] = phase;
  }
  return called;
}

void read_wiring(SnmpReader& cabinet, JunctionDraft& draft) {
  const Site& site = draft.site;
  draft.loops = phases_called(read_column(cabinet, "detector", {2, 1, 0}, {2, 2, 1, 4}, draft.doubts), site);
  draft.buttons =
      phases_called(read_column(cabinet, "push button", {2, 6, 0}, {2, 7, 1, 2}, draft.doubts), site);
  if (std::erase_if(draft.loops, [](const auto& loop) { return loop.first > kMaxLoops; }) > 0)
    draft.doubts.push_back(
        fmt::format("LEFT OUT: detectors above {}, which a junction file cannot hold.", kMaxLoops));
  const std::vector<SnmpValue> parents =
      read_column(cabinet, "overlap", {9, 1, 0}, {9, 2, 1, 3}, draft.doubts);
  for (int overlap = 1; overlap <= std::ssize(parents); ++overlap) {
    std::vector<int> phases = phases_of(parents[overlap - 1]);
    std::erase_if(phases, [&](int phase) { return site.phase(phase) == nullptr; });
    if (!phases.empty()) draft.overlaps[overlap] = phases;
  }
}

}  // namespace

JunctionDraft read_junction_draft(SnmpReader& cabinet, std::optional<long> pattern,
                                  std::optional<OffsetPoint> offset_point) {
  const PhaseTable table = read_phase_table(
      cabinet, {kWalk, kPedClear, kMinGreen, kPassage, kMaximum1, kYellowChange, kRedClear, kConcurrency});
  const PatternStatus status = read_pattern_status(cabinet);
  const long number = pattern.value_or(status.running);
  JunctionDraft draft;
  std::optional<StoredPattern> chosen;
  const std::vector<StoredPattern> listed = read_pattern_list(cabinet);
  for (const StoredPattern& row : listed) {
    if (row.cycle_s != 0) draft.patterns.push_back(read_pattern(cabinet, row.number, table.rows));
    if (row.cycle_s != 0 && row.number == number) chosen = draft.patterns.back();
  }
  if (pattern && !chosen) reject("the cabinet has no pattern {} with a cycle", number);

  Site& site = draft.site;
  if (chosen)
    site.cabinet.sequence = static_cast<int>(std::clamp(chosen->sequence.value_or(1), 1L, kMostRows));
  RingStructure structure = read_ring_structure(cabinet, table, site.cabinet.sequence);
  site.phases = std::move(structure.phases);
  draft.doubts = std::move(structure.doubts);
  for (PhaseTiming& phase : site.phases)
    take_timings(*std::ranges::find(table.in_use, phase.number, &CabinetPhase::number), phase, draft.doubts);

  if (const std::optional<std::string> fault = chosen ? fault_of(*chosen, site) : std::nullopt) {
    if (pattern) reject("pattern {} {}, so the cabinet would run free instead", number, *fault);
    draft.doubts.push_back(fmt::format("NOT USED: pattern {}, which {}.", number, *fault));
    chosen.reset();
  }
  if (chosen) {
    take_pattern(*chosen, offset_point, draft);
  } else {
    draft.doubts.push_back(fmt::format(
        "ASSUMED: the cabinet runs free, under sequence {}, so each green_s is its maximum.{}",
        site.cabinet.sequence, draft.patterns.empty() ? "" : " --pattern N takes a pattern's instead."));
  }
  take_recalls(table, chosen, draft);
  bound_greens(draft);

  if (listed.empty()) draft.doubts.emplace_back("NOT READ: the cabinet shows no pattern table.");
  if (!pattern && (status.overridden_by || status.selected != kStandbyPattern)) {
    draft.doubts.push_back(
        fmt::format("CONFIRM: the cabinet was under {}, so this may not be its usual plan.",
                    status.overridden_by.value_or("a manager's selection")));
  }
  if (table.timing_plan > 1) {
    draft.doubts.push_back(fmt::format(
        "CONFIRM: times are from the active timing plan, {}, but passage_s and recalls from plan 1.",
        table.timing_plan));
  }
  read_wiring(cabinet, draft);
  return draft;
}

}  // namespace greenveil

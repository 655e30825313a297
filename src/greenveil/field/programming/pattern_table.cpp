#include "greenveil/field/programming/pattern_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr unsigned long kCycleColumn = 2;
constexpr unsigned long kOffsetColumn = 3;
constexpr unsigned long kSplitNumberColumn = 4;
constexpr unsigned long kSequenceColumn = 5;
constexpr unsigned long kSyncPointColumn = 6;
constexpr long kFirstSyncPoint = 3;  ///< Those below leave it to the make, or to a setting of the unit.
constexpr long kLastSyncPoint = 8;
constexpr std::array<std::pair<unsigned long, long PhaseSplit::*>, 3> kSplitColumns = {
    {{3, &PhaseSplit::seconds}, {4, &PhaseSplit::mode}, {5, &PhaseSplit::coordinated}}};
constexpr long kMostActions = 255;

Oid pattern_cell(unsigned long column, unsigned long pattern) {
  return ntcip::object({4, 7, 1, column, pattern});
}
Oid split_cell(unsigned long column, unsigned long split, unsigned long phase) {
  return ntcip::object({4, 9, 1, column, split, phase});
}

long count_at(SnmpReader& cabinet, const Oid& suffix, long most) {
  return std::clamp(integer_in(cabinet.get({ntcip::object(suffix)}).at(0)).value_or(0), 0L, most);
}

}  // namespace

const std::vector<std::string>& offset_point_names() {
  static const std::vector<std::string> names = {"first-green", "last-green", "first-yellow", "last-yellow",
                                                 "first-red",   "last-red",   "barrier"};
  return names;
}

SnmpWrites StoredPattern::cells() const {
  SnmpWrites cells = {{pattern_cell(kCycleColumn, number), cycle_s},
                      {pattern_cell(kOffsetColumn, number), offset_s}};
  if (sequence) cells.emplace_back(pattern_cell(kSequenceColumn, number), *sequence);
  for (const auto& [phase, split] : splits) {
    for (const auto& [column, member] : kSplitColumns)
      cells.emplace_back(split_cell(column, split_number, phase), split.*member);
  }
  return cells;
}

bool StoredPattern::is_blank() const {
  // With no cycle, split times are still a plan: a free one, of maximum greens.
  return cycle_s == 0 &&
         std::ranges::all_of(splits, [](const auto& split) { return split.second.seconds == 0; });
}

std::vector<StoredPattern> read_pattern_list(SnmpReader& cabinet) {
  const long count = count_at(cabinet, {4, 5, 0}, kLastPattern);
  std::vector<Oid> names;
  for (long number = 1; number <= count; ++number) {
    names.push_back(pattern_cell(kCycleColumn, number));
    names.push_back(pattern_cell(kSplitNumberColumn, number));
  }
  const std::vector<SnmpValue> values = cabinet.get(names);
  std::vector<StoredPattern> rows;
  for (long number = 1; number <= count; ++number) {
    const std::optional<long> cycle_s = integer_in(values.at(2 * number - 2));
    const std::optional<long> split = integer_in(values.at(2 * number - 1));
    if (cycle_s && split) rows.push_back({.number = number, .split_number = *split, .cycle_s = *cycle_s});
  }
  return rows;
}

StoredPattern read_pattern(SnmpReader& cabinet, long number, long phases) {
  std::vector<Oid> names = {pattern_cell(kSplitNumberColumn, number), pattern_cell(kCycleColumn, number),
                            pattern_cell(kOffsetColumn, number), pattern_cell(kSequenceColumn, number),
                            pattern_cell(kSyncPointColumn, number)};
  std::vector<SnmpValue> values = cabinet.get(names);
  StoredPattern row{number, number_in(values.at(0), names[0]), number_in(values.at(1), names[1]),
                    number_in(values.at(2), names[2]), integer_in(values.at(3))};
  if (const long point = integer_in(values.at(4)).value_or(0);
      point >= kFirstSyncPoint && point <= kLastSyncPoint)
    row.offset_point = static_cast<OffsetPoint>(point - kFirstSyncPoint);
  if (row.split_number < 1) return row;
  names.clear();
  for (int phase = 1; phase <= phases; ++phase) {
    for (const auto& column : kSplitColumns)
      names.push_back(split_cell(column.first, row.split_number, phase));
  }
  values = cabinet.get(names);
  for (int phase = 1; phase <= phases; ++phase) {
    size_t place = kSplitColumns.size() * (phase - 1);
    if (!integer_in(values.at(place))) continue;
    for (const auto& column : kSplitColumns) {
      row.splits[phase].*column.second = number_in(values.at(place), names[place]);
      ++place;
    }
  }
  return row;
}

std::set<long> read_scheduled_patterns(SnmpReader& cabinet) {
  const unsigned long actions = count_at(cabinet, {5, 2, 0}, kMostActions);
  std::vector<Oid> names;
  for (unsigned long action = 1; action <= actions; ++action)
    names.push_back(ntcip::object({5, 3, 1, 2, action}));
  std::set<long> patterns;
  for (const SnmpValue& value : cabinet.get(names)) {
    if (const long pattern = integer_in(value).value_or(0); is_coordinated(pattern)) patterns.insert(pattern);
  }
  return patterns;
}

PatternStatus read_pattern_status(SnmpReader& cabinet) {
  enum Place { kRunning, kWhyFree, kSelected, kControl, kFlash, kAlarms, kAlarms2, kPreempt };
  const std::vector<SnmpValue> values =
      cabinet.get({ntcip::object({4, 10, 0}), ntcip::object({4, 11, 0}), pattern_selector(),
                   ntcip::object({3, 5, 0}), ntcip::object({3, 6, 0}), ntcip::object({3, 9, 0}),
                   ntcip::object({3, 7, 0}), ntcip::object({6, 4, 0})});
  const auto value = [&](Place place, long otherwise = 0) {
    return integer_in(values.at(place)).value_or(otherwise);
  };
  PatternStatus status{value(kRunning, kFreePattern), value(kSelected)};
  const std::map<long, const char*> faults = {
      {7, "a bad plan"}, {8, "a bad cycle time"}, {9, "splits that overrun"}, {10, "a bad offset"}};
  if (faults.contains(value(kWhyFree))) status.fault = faults.at(value(kWhyFree));
  const std::vector<std::pair<bool, const char*>> overrides = {
      {value(kControl) == kPolicePanelControl, "the police panel"},
      {value(kControl) == kRemoteManualControl, "remote manual control"},
      {value(kControl) == kManualControl, "manual control"},
      {value(kFlash, kNotFlashing) != kNotFlashing, "flash"},
      {(value(kAlarms) & kStopTimeAlarm) != 0 || (value(kAlarms2) & kStopTimeInput) != 0, "stop time"},
      {(value(kAlarms) & kPreemptionAlarm) != 0 || value(kPreempt) != 0, "preemption"}};
  for (const auto& [holds, cause] : overrides) {
    if (holds && !status.overridden_by) status.overridden_by = cause;
  }
  return status;
}

std::string pattern_name(long number) {
  if (is_coordinated(number)) return fmt::format("pattern {}", number);
  return number == kFlashPattern ? "flash" : "free";
}

std::string PhaseRecalls::text() const {
  if (omitted) return "omitted";
  std::vector<std::string> kinds;
  if (vehicles != Recall::kNone) kinds.emplace_back(vehicles == Recall::kMinimum ? "min" : "max");
  if (pedestrians) kinds.emplace_back("ped");
  return kinds.empty() ? "none" : join(kinds, ", ");
}

PhaseRecalls recalls_of(const CabinetPhase& phase, long split_mode) {
  constexpr int kMinRecallBit = 6;
  constexpr int kMaxRecallBit = 7;
  constexpr int kPedRecallBit = 8;
  const auto has = [&](int bit) { return (phase[kOptions] >> bit & 1) != 0; };
  PhaseRecalls recalls{.pedestrians = has(kPedRecallBit) || split_mode == kPedRecallSplit ||
                                      split_mode == kMaxAndPedRecallSplit,
                       .omitted = split_mode == kOmittedSplit};
  if (has(kMinRecallBit) || split_mode == kMinRecallSplit) recalls.vehicles = Recall::kMinimum;
  if (has(kMaxRecallBit) || split_mode == kMaxRecallSplit || split_mode == kMaxAndPedRecallSplit)
    recalls.vehicles = Recall::kMaximum;
  return recalls;
}

}  // namespace greenveil

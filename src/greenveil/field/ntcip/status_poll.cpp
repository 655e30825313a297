#include "greenveil/field/ntcip/status_poll.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/field/ntcip/phase_table.hpp"
#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {
namespace {

/// One column of a table whose number of rows is at `count`, for at most `most` of them.
std::vector<SnmpValue> column_of(SnmpReader& cabinet, const Oid& count, long most, const Oid& column) {
  std::vector<Oid> names(
      std::clamp(integer_in(cabinet.get({ntcip::object(count)}).front()).value_or(0), 0L, most),
      ntcip::object(column));
  for (size_t row = 0; row < names.size(); ++row) names[row].push_back(row + 1);
  return cabinet.get(names);
}

template <typename Mask>
auto into_group(Mask CabinetStatus::*mask, unsigned long group) {
  return [=](PolledStatus& status, long bits) {
    status.*mask |= static_cast<Mask>(bits & 0xFF) << 8 * (group - 1);
  };
}

auto into(long PolledStatus::*member) {
  return [=](PolledStatus& status, long value) { status.*member = value; };
}

}  // namespace

StatusPoll::StatusPoll(SnmpReader& cabinet, const Site& site) {
  add_phases(site);
  add(ntcip::object({3, 5, 0}), into(&PolledStatus::control));
  add(ntcip::object({3, 6, 0}), into(&PolledStatus::flash));
  add(ntcip::object({3, 9, 0}), into(&PolledStatus::alarms));
  const size_t required = names_.size();
  add(oid_from("backup_time_oid", site.cabinet.backup_time_oid), into(&PolledStatus::backup_time_s));
  add(ntcip::object({3, 7, 0}), into(&PolledStatus::alarms_2));
  add(ntcip::object({3, 19, 0}), into(&PolledStatus::user_backup_time_s));
  add(ntcip::object({6, 4, 0}), into(&PolledStatus::preempt));
  add(ntcip::object({4, 10, 0}), into(&PolledStatus::pattern));
  add(pattern_selection(), into(&PolledStatus::selected_pattern));
  for (unsigned long group = 1; group <= phase_groups(site); ++group) {
    for (const unsigned long column : {6, 7, 8})
      add(ntcip::status(column, group), into_group(kStatusColumns[column - 2], group));
  }
  add_overlaps(cabinet, site);
  add_loops(cabinet, site);

  const std::vector<SnmpValue> values = cabinet.get(names_);
  for (size_t place = names_.size(); place-- > 0;) {
    if (place < required || std::holds_alternative<long>(values[place])) {
      (void)number_in(values[place], names_[place]);
    } else {
      names_.erase(names_.begin() + static_cast<std::ptrdiff_t>(place));
      keeps_.erase(keeps_.begin() + static_cast<std::ptrdiff_t>(place));
    }
  }
}

void StatusPoll::add(Oid name, Keep keep) {
  names_.push_back(std::move(name));
  keeps_.push_back(std::move(keep));
}

// These come first, so that they share a packet and are of one moment.
void StatusPoll::add_phases(const Site& site) {
  for (unsigned long group = 1; group <= phase_groups(site); ++group) {
    for (const unsigned long column : {3, 4, 9, 10, 11})
      add(ntcip::status(column, group), into_group(kStatusColumns[column - 2], group));
  }
}

void StatusPoll::add_overlaps(SnmpReader& cabinet, const Site& site) {
  if (std::ranges::none_of(site.movements,
                           [](const Movement& movement) { return movement.phases.size() > 1; }))
    return;
  const std::vector<SnmpValue> types = column_of(cabinet, {9, 1, 0}, kMaxOverlaps, {9, 2, 1, 2});
  const std::vector<SnmpValue> parents = column_of(cabinet, {9, 1, 0}, kMaxOverlaps, {9, 2, 1, 3});
  CabinetStatus listed;
  for (size_t row = 0; row < std::min(types.size(), parents.size()); ++row) {
    const auto* phases = std::get_if<std::string>(&parents[row]);
    if (phases == nullptr || integer_in(types[row]).value_or(kNormalOverlap) != kNormalOverlap) continue;
    for (const char phase : *phases) {
      if (site.phase(phase) != nullptr) listed.overlap_parents[row] |= bit_of(phase);
    }
  }
  for (unsigned long group = 1; group <= kMaxOverlaps / 8; ++group) {
    std::vector<int> used;
    for (const Movement& movement : site.movements) {
      const std::optional<int> overlap = overlap_of(movement, listed);
      if (overlap && std::cmp_equal((*overlap + 7) / 8, group)) used.push_back(*overlap);
    }
    const Oid greens = ntcip::object({9, 4, 1, 4, group});
    if (used.empty() || !std::holds_alternative<long>(cabinet.get({greens}).front())) continue;
    for (const int overlap : used) blank_.overlap_parents[overlap - 1] = listed.overlap_parents[overlap - 1];
    add(ntcip::object({9, 4, 1, 3, group}), into_group(&CabinetStatus::overlap_yellows, group));
    add(greens, into_group(&CabinetStatus::overlap_greens, group));
  }
}

void StatusPoll::add_loops(SnmpReader& cabinet, const Site& site) {
  if (!std::holds_alternative<long>(cabinet.get({ntcip::object({2, 4, 1, 2, 1})}).front())) return;
  DetectorMask used = 0;
  for (const SnmpValue& value : column_of(cabinet, {2, 1, 0}, kMaxLoops, {2, 2, 1, 4})) {
    const auto phase = static_cast<int>(integer_in(value).value_or(0));
    loop_phases_.push_back(site.phase(phase) != nullptr ? phase : 0);
    if (loop_phases_.back() != 0) used |= detector_bit(static_cast<int>(loop_phases_.size()));
  }
  for (const SiteLoop& loop : site.loops) used |= detector_bit(loop.number);
  for (unsigned long group = 1; used != 0; ++group, used >>= 8) {
    if ((used & 0xFF) == 0) continue;
    add(ntcip::object({2, 4, 1, 2, group}), into_group(&CabinetStatus::loops_on, group));
    add(ntcip::object({2, 4, 1, 3, group}), into_group(&CabinetStatus::loops_faulty, group));
  }
}

PolledStatus StatusPoll::status_from(const std::vector<SnmpValue>& values) const {
  PolledStatus status = blank_;
  for (size_t place = 0; place < names_.size(); ++place)
    keeps_[place](status, number_in(values[place], names_[place]));
  return status;
}

bool StatusPoll::selects_patterns() const { return std::ranges::count(names_, pattern_selection()) > 0; }

std::optional<std::string_view> override_in(const CabinetStatus& status) {
  if ((status.alarms & kPreemptionAlarm) != 0 || status.preempt != 0) return "preemption";
  if (status.flash != kNotFlashing || status.pattern == kFlashPattern) return "flash";
  if (status.control == kPolicePanelControl) return "police_panel";
  if (status.control == kRemoteManualControl) return "remote_manual";
  if (status.control == kManualControl) return "manual";
  if ((status.alarms & kStopTimeAlarm) != 0 || (status.alarms_2 & kStopTimeInput) != 0) return "stop_time";
  return std::nullopt;
}

}  // namespace greenveil

#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "greenveil/field/ntcip/snmp.hpp"
#include "greenveil/signal/site/site.hpp"

// The part of NTCIP 1202 that both the control centre and the cabinet emulator speak.

namespace greenveil {

/// Phase p is bit p - 1. On the wire, each eight make a group.
using PhaseMask = uint32_t;

[[nodiscard]] constexpr PhaseMask bit_of(int phase) { return PhaseMask{1} << (phase - 1); }
[[nodiscard]] std::vector<int> phases_in(PhaseMask mask);
[[nodiscard]] unsigned long phase_groups(const Site& site);

/// Detector n is bit n - 1, and likewise overlap n.
using DetectorMask = uint64_t;
using OverlapMask = uint32_t;

constexpr int kMaxOverlaps = 16;
constexpr long kNormalOverlap = 2;

[[nodiscard]] constexpr DetectorMask detector_bit(int number) { return DetectorMask{1} << (number - 1); }

// Values of systemPatternControl and coordPatternStatus, beside the patterns' own numbers.
constexpr long kStandbyPattern = 0;  ///< The cabinet's own schedule chooses.
constexpr long kLastPattern = 253;
constexpr long kFreePattern = 254;
constexpr long kFlashPattern = 255;

/// That a pattern can have.
constexpr long kLongestCycleS = 255;

[[nodiscard]] constexpr bool is_coordinated(long pattern) { return pattern >= 1 && pattern <= kLastPattern; }

struct Commands {
  PhaseMask omits = 0;
  PhaseMask ped_omits = 0;
  PhaseMask holds = 0;
  PhaseMask force_offs = 0;
  PhaseMask calls = 0;
  PhaseMask ped_calls = 0;
  long pattern = kStandbyPattern;

  bool operator==(const Commands&) const = default;
};

// Values of unitControlStatus and unitFlashStatus.
constexpr long kSystemControl = 2;
constexpr long kBackupMode = 4;
constexpr long kManualControl = 5;
constexpr long kTimeBase = 6;
constexpr long kRemoteManualControl = 9;
constexpr long kPolicePanelControl = 10;
constexpr long kNotFlashing = 2;
constexpr long kManualFlash = 4;

// Bits of shortAlarmStatus, and then of unitAlarmStatus2.
constexpr long kPreemptionAlarm = 1;
constexpr long kCoordinationAlarm = 1 << 4;
constexpr long kStopTimeAlarm = 1 << 7;
constexpr long kStopTimeInput = 1 << 4;

struct CabinetStatus {
  PhaseMask reds = 0;
  PhaseMask yellows = 0;
  PhaseMask greens = 0;
  PhaseMask dont_walks = 0;
  PhaseMask ped_clears = 0;
  PhaseMask walks = 0;
  PhaseMask calls = 0;
  PhaseMask ped_calls = 0;
  PhaseMask ons = 0;
  PhaseMask nexts = 0;
  long control = kTimeBase;
  long flash = kNotFlashing;
  long alarms = 0;
  long backup_time_s = 0;
  long alarms_2 = 0;
  long preempt = 0;             ///< The one being served.
  long pattern = kFreePattern;  ///< The one that runs.
  OverlapMask overlap_yellows = 0;
  OverlapMask overlap_greens = 0;
  DetectorMask loops_on = 0;
  DetectorMask loops_faulty = 0;
  DetectorMask buttons_on = 0;
  std::array<PhaseMask, kMaxOverlaps> overlap_parents{};  ///< None for one that is not read.
};

/// Both tables in the order of their columns, from the second.
inline constexpr std::array kStatusColumns = {
    &CabinetStatus::reds,       &CabinetStatus::yellows, &CabinetStatus::greens, &CabinetStatus::dont_walks,
    &CabinetStatus::ped_clears, &CabinetStatus::walks,   &CabinetStatus::calls,  &CabinetStatus::ped_calls,
    &CabinetStatus::ons,        &CabinetStatus::nexts};
inline constexpr std::array kControlColumns = {&Commands::omits, &Commands::ped_omits,
                                               &Commands::holds, &Commands::force_offs,
                                               &Commands::calls, &Commands::ped_calls};

enum PhaseColumn : unsigned long {
  kPhaseNumber = 1,
  kWalk = 2,
  kPedClear = 3,
  kMinGreen = 4,
  kPassage = 5,
  kMaximum1 = 6,
  kMaximum2 = 7,
  kYellowChange = 8,
  kRedClear = 9,
  kOptions = 21,
  kRing = 22,
  kConcurrency = 23,
};

constexpr long kEnabledOption = 1;
constexpr long kNonActuatedOption = 1 << 3;
constexpr long kMinRecallOption = 1 << 6;
constexpr long kMaxRecallOption = 1 << 7;
constexpr long kPedRecallOption = 1 << 8;
constexpr long kDualEntryOption = 1 << 10;

namespace ntcip {

/// Under 1.3.6.1.4.1.1206.4.2.1.
[[nodiscard]] Oid object(const Oid& suffix);

[[nodiscard]] inline Oid max_phases() { return object({1, 1, 0}); }
[[nodiscard]] inline Oid phase(unsigned long column, unsigned long number) {
  return object({1, 2, 1, column, number});
}
[[nodiscard]] inline Oid status(unsigned long column, unsigned long group) {
  return object({1, 4, 1, column, group});
}
[[nodiscard]] inline Oid control(unsigned long column, unsigned long group) {
  return object({1, 5, 1, column, group});
}
[[nodiscard]] inline Oid sequence(unsigned long number, unsigned long ring) {
  return object({7, 3, 1, 3, number, ring});
}

}  // namespace ntcip

/// What a cabinet programmed from the site holds in one row of its phase table, by column.
[[nodiscard]] std::map<unsigned long, SnmpValue> phase_row(const Site& site, int number);

/// A ring's phases in the order served, one an octet.
[[nodiscard]] std::string sequence_of(const Site& site, int ring);

}  // namespace greenveil

#pragma once

#include <set>

#include "greenveil/field/ntcip/phase_table.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"

// A cabinet's coordination patterns, and what it is doing with them.

namespace greenveil {

/// Values of splitMode.
enum SplitModeValue : long {
  kNoSplitMode = 2,
  kMinRecallSplit = 3,
  kMaxRecallSplit = 4,
  kPedRecallSplit = 5,
  kMaxAndPedRecallSplit = 6,
  kOmittedSplit = 7,
};

struct PhaseSplit {
  long seconds = 0;  ///< With its clearances.
  long mode = kNoSplitMode;
  long coordinated = 0;

  bool operator==(const PhaseSplit&) const = default;
};

/// The moment of the cycle to which a cabinet counts its offset, in the order of patternCoordSyncPoint. All
/// but the last are among the coordinated phases.
enum class OffsetPoint { kFirstGreen, kLastGreen, kFirstYellow, kLastYellow, kFirstRed, kLastRed, kBarrier };

[[nodiscard]] const std::vector<std::string>& offset_point_names();

/// A row of the pattern table, with the split that it points to.
struct StoredPattern {
  long number = 0;
  long split_number = 0;
  long cycle_s = 0;
  long offset_s = 0;
  std::optional<long> sequence;             ///< None if the cabinet has no such column.
  std::optional<OffsetPoint> offset_point;  ///< None if the cabinet does not say.
  std::map<int, PhaseSplit> splits;

  /// Every object that can be written, with its value.
  [[nodiscard]] SnmpWrites cells() const;
  [[nodiscard]] bool is_blank() const;

  bool operator==(const StoredPattern&) const = default;
};

/// All of them, without their splits. None if the cabinet has no pattern table.
[[nodiscard]] std::vector<StoredPattern> read_pattern_list(SnmpReader& cabinet);

/// With a split for each of the first `phases` phases that has one. Throws SnmpFailure if there is no such
/// row.
[[nodiscard]] StoredPattern read_pattern(SnmpReader& cabinet, long number, long phases);

/// Those that an action of the cabinet's own schedule names, as far as it shows them.
[[nodiscard]] std::set<long> read_scheduled_patterns(SnmpReader& cabinet);

struct PatternStatus {
  long running = kFreePattern;
  long selected = kStandbyPattern;           ///< By a manager.
  std::optional<std::string> fault;          ///< Why it runs free instead of the pattern that is called.
  std::optional<std::string> overridden_by;  ///< What has the cabinet instead of its schedule or a manager.
};

[[nodiscard]] PatternStatus read_pattern_status(SnmpReader& cabinet);
[[nodiscard]] inline Oid pattern_selector() { return ntcip::object({4, 14, 0}); }

/// "pattern 3", "free" or "flash".
[[nodiscard]] std::string pattern_name(long number);

struct PhaseRecalls {
  Recall vehicles = Recall::kNone;
  bool pedestrians = false;
  bool omitted = false;

  [[nodiscard]] std::string text() const;
  bool operator==(const PhaseRecalls&) const = default;
};

/// A split's mode adds to the recalls among the phase's own options.
[[nodiscard]] PhaseRecalls recalls_of(const CabinetPhase& phase, long split_mode = kNoSplitMode);

}  // namespace greenveil

#pragma once

#include <string>
#include <vector>

#include "greenveil/field/cabinet/ring_order.hpp"
#include "greenveil/field/cabinet/ticks.hpp"
#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil {

constexpr long kDefaultBackupTimeS = 10;

namespace emulator {

constexpr long kPatterns = 16;

enum SplitMode : long {
  kModeNone = 2,
  kModeMinRecall = 3,
  kModeMaxRecall = 4,
  kModePedRecall = 5,
  kModeMaxAndPedRecall = 6,
  kModeOmitted = 7,
  kModeFixed = 8,
};

/// What a pattern's offset is measured to, among its coordinated phases.
enum SyncPoint : long {
  kAsTheUnit = 2,  ///< Which is the next.
  kFirstGreenBegins = 3,
  kLastGreenBegins = 4,
  kFirstGreenEnds = 5,
  kLastGreenEnds = 6,
  kFirstYellowEnds = 7,
  kLastYellowEnds = 8,
};

enum LoopOption : long {
  kCountsVolume = 1 << 0,
  kCountsOccupancy = 1 << 1,
  kYellowLock = 1 << 2,
  kRedLock = 1 << 3,
  kExtends = 1 << 4,
  kCalls = 1 << 7,
};

struct SplitRow {
  long time_s = 0;  ///< With the clearances.
  long mode = kModeNone;
  long coordinated = 0;

  bool operator==(const SplitRow&) const = default;
};

/// With the split of the same number.
struct PatternRow {
  long cycle_s = 0;
  long offset_s = 0;
  long sequence = 1;
  long sync_point = kFirstGreenBegins;
  ByPhase<SplitRow> splits{};

  bool operator==(const PatternRow&) const = default;
};

struct LoopRow {
  long options = 0;
  long phase = 0;

  bool operator==(const LoopRow&) const = default;
};

struct BackupRow {
  std::string name = "0.0";  ///< A dotted OID.
  std::string description;

  bool operator==(const BackupRow&) const = default;
};

/// What a manager can program. In each table, row n is at n - 1.
struct Database {
  std::vector<PatternRow> patterns;
  std::vector<Sequence> sequences;
  long scheduled_pattern = kFreePattern;
  long manual_pattern = kStandbyPattern;
  std::vector<LoopRow> loops;
  std::vector<long> button_phases;
  long volume_period_s = 60;
  long backup_time_s = kDefaultBackupTimeS;
  long listed_backup_time_s = 0;
  std::vector<BackupRow> backup_list;

  bool operator==(const Database&) const = default;
};

/// A cabinet as programmed from the site.
[[nodiscard]] Database database_for(const Site& site);

}  // namespace emulator
}  // namespace greenveil

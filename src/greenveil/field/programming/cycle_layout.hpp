#pragma once

#include "greenveil/field/programming/pattern_table.hpp"

// Where a pattern's splits fall in its cycle.

namespace greenveil {

/// The phases between two barriers: for each ring that has any, in the order served.
using BarrierGroup = std::vector<std::vector<PhaseTiming>>;

[[nodiscard]] std::vector<BarrierGroup> barrier_groups(const Site& site);

/// Those of its longest ring. The pattern must have a split for each phase.
[[nodiscard]] long seconds_of(const BarrierGroup& group, const StoredPattern& pattern);

/// As told, or else as the pattern says, or else as NEMA TS 2 has it.
[[nodiscard]] inline OffsetPoint offset_point_of(const StoredPattern& pattern,
                                                 std::optional<OffsetPoint> told) {
  return told.value_or(pattern.offset_point.value_or(OffsetPoint::kFirstGreen));
}

/// From the first barrier to that point, under a pattern whose rings meet at every barrier.
[[nodiscard]] double seconds_until(OffsetPoint point, const Site& site, const StoredPattern& pattern);

}  // namespace greenveil

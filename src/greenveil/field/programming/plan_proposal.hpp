#pragma once

#include "greenveil/base/text.hpp"
#include "greenveil/field/programming/plan_pattern.hpp"

// What installing a plan would change. Nothing here writes.

namespace greenveil {

struct PlanRequest {
  Site site;
  std::optional<long> pattern;
  bool lasting = false;    ///< It replaces a pattern that the cabinet's schedule calls, and selects nothing.
  bool overwrite = false;  ///< `pattern` counts as spare, whatever it holds.
  std::optional<OffsetPoint> offset_point;
};

struct PlanProposal {
  PhaseTable phases;
  PatternStatus status;
  std::optional<StoredPattern> running;
  PlanPattern plan;
};

/// Throws InputError if the site is not this cabinet's, or its plan cannot be a pattern.
[[nodiscard]] PlanProposal propose_plan(SnmpReader& cabinet, const PlanRequest& request);

/// The pattern that would take the plan, as it is now. Throws InputError if none can.
[[nodiscard]] StoredPattern target_pattern(SnmpReader& cabinet, const PlanRequest& request,
                                           const PlanProposal& proposal);

/// `plan` beside `present`, or beside the cabinet's free running if that is none.
[[nodiscard]] Rows comparison_rows(const PhaseTable& phases, const std::optional<StoredPattern>& present,
                                   const StoredPattern& plan);

}  // namespace greenveil

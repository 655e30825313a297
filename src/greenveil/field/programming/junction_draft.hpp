#pragma once

#include "greenveil/field/programming/cycle_layout.hpp"

namespace greenveil {

/// What a cabinet knows of its junction: everything but the roads.
struct JunctionDraft {
  Site site;                    ///< With no legs, movements or loops.
  long pattern = kFreePattern;  ///< The one that gave the greens.
  std::vector<StoredPattern> patterns;
  std::map<int, std::vector<int>> overlaps;  ///< Each with its parent phases.
  std::map<int, int> loops;                  ///< Each with the phase that it calls.
  std::map<int, int> buttons;
  std::vector<std::string> doubts;  ///< What was guessed or altered, for the engineer to confirm.
};

/// With the plan of `pattern`, or else of the one that runs. It only reads. Throws InputError if a junction
/// file cannot describe the cabinet, and SnmpFailure.
[[nodiscard]] JunctionDraft read_junction_draft(SnmpReader& cabinet, std::optional<long> pattern,
                                                std::optional<OffsetPoint> offset_point);

}  // namespace greenveil

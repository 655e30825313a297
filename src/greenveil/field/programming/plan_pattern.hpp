#pragma once

#include "greenveil/field/programming/cycle_layout.hpp"

namespace greenveil {

/// A junction file's plan as a cabinet takes it.
struct PlanPattern {
  StoredPattern pattern;                  ///< With no number yet.
  std::map<OffsetPoint, long> offsets_s;  ///< To each point that a cabinet may count to.
  std::vector<std::string> notes;         ///< Where the cabinet will not do just what the file says.
};

/// In whole seconds that add up at every barrier and cut no minimum short. The site must match `phases`,
/// which must have maximums. An `offset_point` outranks what the cabinet says. Throws InputError if no
/// cabinet could run it as a pattern.
[[nodiscard]] PlanPattern pattern_for(const Site& site, const PhaseTable& phases,
                                      std::optional<OffsetPoint> offset_point);

/// The row `target` once it holds the plan. A mode that already gives the same recalls is kept.
[[nodiscard]] StoredPattern written_over(StoredPattern target, const PlanPattern& plan,
                                         const PhaseTable& phases);

}  // namespace greenveil

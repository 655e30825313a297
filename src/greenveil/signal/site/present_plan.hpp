#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// A stretch of the cycle in which no ring changes.
struct PlanStage {
  std::string state;
  double duration_s = 0;
  double least_s = 0;   ///< With every stage this short, each phase still has its minimum green.
  bool anchor = false;  ///< The coordinated green: it takes up what the others leave, and ends on time.
};

/// One cycle of the site's present plan, from its first barrier. A ring that is early rests in green.
[[nodiscard]] std::vector<PlanStage> present_plan(const Site& site);

/// What an actuated plan does with a phase.
struct PhaseRole {
  bool coordinated = false;
  bool held = false;  ///< Detectors never end it early.
};

[[nodiscard]] std::vector<PhaseRole> roles_of(const Site& site);

/// The same for any junction, with these roles and greens for its phases.
[[nodiscard]] std::vector<PlanStage> present_plan(const Junction& junction,
                                                  const std::vector<PhaseRole>& roles,
                                                  const std::vector<double>& green_s);

}  // namespace greenveil

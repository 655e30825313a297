#pragma once

#include "greenveil/formats/import/remarks.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

constexpr double kSaturationVph = 1800;
constexpr double kAssumedMinGreenS = 5;
constexpr double kAssumedRedClearanceS = 2;

/// Legs at least this far apart face each other.
constexpr double kOpposedDeg = 135;

/// A movement shares none with itself.
[[nodiscard]] bool share_a_lane(const Movement& first, const Movement& second);

/// A second to react, and then braking at 3 m/s^2; at least 3 s.
[[nodiscard]] double yellow_for_speed_s(double speed_kmh);

/// Webster's Y in the busiest period: the share of the cycle that its phases need, without their clearances.
[[nodiscard]] double critical_flow_ratio(const Site& site);

/// Gives a site that has volumes but no phases a usual phasing, and Webster's timing for its busiest period.
void give_default_plan(Site& site, Remarks& remarks);

}  // namespace greenveil

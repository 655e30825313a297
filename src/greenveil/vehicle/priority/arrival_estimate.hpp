#pragma once

#include "greenveil/vehicle/priority/public_fix.hpp"

namespace greenveil {

struct ArrivalEstimate {
  double after_s = 0;   ///< Were nothing in its way.
  double window_s = 0;  ///< By how much later it may be.
};

/// When a public vehicle will reach a line `to_line_m` ahead, after any stop before that. None if it is
/// parked and does not say for how long.
[[nodiscard]] std::optional<ArrivalEstimate> estimate_arrival(const PublicFix& given, double to_line_m,
                                                              double speed_limit_mps);

}  // namespace greenveil

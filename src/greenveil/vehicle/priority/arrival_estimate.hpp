#pragma once

#include <vector>

#include "greenveil/vehicle/priority/public_fix.hpp"

namespace greenveil {

/// A vehicle that is slow this near the line is in its queue.
constexpr double kQueueM = 150;

struct WayToTheLine {
  struct Stop {
    double ahead_m = 0;
    double dwell_s = 0;
    double leaves_after_s = 0;  ///< From now, where a timetable holds it.
  };

  double length_m = 0;
  double speed_mps = 0;
  double speed_limit_mps = 0;
  std::vector<Stop> stops;  ///< In order, and none past the line.
  bool pulls_away = false;  ///< From a stop, so that being slow is no sign of a queue.
};

struct ArrivalEstimate {
  double after_s = 0;   ///< Were nothing in its way.
  double window_s = 0;  ///< By how much later it may be.
};

[[nodiscard]] ArrivalEstimate estimate_arrival(const WayToTheLine& way);

/// When a public vehicle will reach a line `to_line_m` ahead, after any stop before that. None if it is
/// parked and does not say for how long.
[[nodiscard]] std::optional<ArrivalEstimate> estimate_arrival(const PublicFix& given, double to_line_m,
                                                              double speed_limit_mps);

}  // namespace greenveil

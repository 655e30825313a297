#include "greenveil/vehicle/priority/arrival_estimate.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

/// Of a bus with standing passengers.
constexpr double kPullAwayMps2 = 1.2;
constexpr double kBrakingMps2 = 2;

/// The pace at which a queue takes a vehicle to the line.
constexpr double kQueueMps = 4;

double drive_s(double length_m, double from_mps, double cruise_mps) {
  const double reached_mps =
      std::min(cruise_mps, std::sqrt(from_mps * from_mps + 2 * kPullAwayMps2 * length_m));
  const double gathering_m = (reached_mps * reached_mps - from_mps * from_mps) / (2 * kPullAwayMps2);
  return (reached_mps - from_mps) / kPullAwayMps2 + (length_m - gathering_m) / cruise_mps;
}

}  // namespace

ArrivalEstimate estimate_arrival(const WayToTheLine& way) {
  const double cruise_mps = std::max({way.speed_limit_mps, way.speed_mps, kStandingBelowMps});
  double after_s = 0;
  double driven_m = 0;
  double speed_mps = way.speed_mps;
  for (const WayToTheLine::Stop& stop : way.stops) {
    const double stretch_m = std::max(0.0, stop.ahead_m - driven_m);
    const double braking_s =
        std::min(cruise_mps, std::sqrt(2 * kBrakingMps2 * stretch_m)) / (2 * kBrakingMps2);
    after_s = std::max(after_s + drive_s(stretch_m, speed_mps, cruise_mps) + braking_s + stop.dwell_s,
                       stop.leaves_after_s);
    driven_m += stretch_m;
    speed_mps = 0;
  }
  after_s += drive_s(way.length_m - driven_m, speed_mps, cruise_mps);
  const bool may_be_queued = way.stops.empty() && !way.pulls_away && way.length_m < kQueueM;
  const double queued_s = may_be_queued ? way.length_m / std::max(speed_mps, kQueueMps) : 0;
  return {after_s, std::max(0.0, queued_s - after_s)};
}

std::optional<ArrivalEstimate> estimate_arrival(const PublicFix& given, double to_line_m,
                                                double speed_limit_mps) {
  WayToTheLine way{to_line_m, given.fix.speed_mps, speed_limit_mps};
  if (given.stop && given.stop->ahead_m <= to_line_m)
    way.stops.push_back({given.stop->ahead_m, given.stop->dwell_s});
  if (given.fix.parked && way.stops.empty()) return std::nullopt;
  return estimate_arrival(way);
}

}  // namespace greenveil

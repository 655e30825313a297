#include "greenveil/vehicle/priority/arrival_estimate.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

/// Of a bus with standing passengers.
constexpr double kPullAwayMps2 = 1.2;
constexpr double kBrakingMps2 = 2;

/// A vehicle that is slow this near the line is in its queue, which takes it there at about this pace.
constexpr double kQueueM = 150;
constexpr double kQueueMps = 4;

double drive_s(double length_m, double from_mps, double cruise_mps) {
  const double reached_mps =
      std::min(cruise_mps, std::sqrt(from_mps * from_mps + 2 * kPullAwayMps2 * length_m));
  const double gathering_m = (reached_mps * reached_mps - from_mps * from_mps) / (2 * kPullAwayMps2);
  return (reached_mps - from_mps) / kPullAwayMps2 + (length_m - gathering_m) / cruise_mps;
}

}  // namespace

std::optional<ArrivalEstimate> estimate_arrival(const PublicFix& given, double to_line_m,
                                                double speed_limit_mps) {
  const double speed_mps = given.fix.speed_mps;
  const double cruise_mps = std::max({speed_limit_mps, speed_mps, kStandingBelowMps});
  const bool stops_first = given.stop && given.stop->ahead_m <= to_line_m;
  if (given.fix.parked && !stops_first) return std::nullopt;

  if (stops_first) {
    const double stop_m = given.stop->ahead_m;
    const double braking_s = std::min(cruise_mps, std::sqrt(2 * kBrakingMps2 * stop_m)) / (2 * kBrakingMps2);
    return ArrivalEstimate{drive_s(stop_m, speed_mps, cruise_mps) + braking_s + given.stop->dwell_s +
                           drive_s(to_line_m - stop_m, 0, cruise_mps)};
  }
  const double free_s = drive_s(to_line_m, speed_mps, cruise_mps);
  const double queued_s = to_line_m < kQueueM ? to_line_m / std::max(speed_mps, kQueueMps) : 0;
  return ArrivalEstimate{free_s, std::max(0.0, queued_s - free_s)};
}

}  // namespace greenveil

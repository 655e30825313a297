#include "greenveil/vehicle/approach_track.hpp"

#include <algorithm>

namespace greenveil {
namespace {

constexpr double kRecentS = 15;
/// Over a longer gap, one reading of the speed says too little.
constexpr double kLongestReckoningS = 3;

/// A receiver at rest reads less than this, and never less than 0, so adding its readings up would creep.
constexpr double kStillBelowMps = 0.5;

/// How long fixes are averaged over. On the move, bends and changes of lane add errors of their own.
constexpr double kStandingMemoryS = 60;
constexpr double kMovingMemoryS = 10;
/// A fix further than this from where the vehicle should be is probably a reflection, and counts as this far.
constexpr double kLargestCorrectionM = 8;
/// No receiver is this far out, so the reckoning must be.
constexpr double kAstrayM = 30;

/// A slow vehicle that seems a little past the line is far more likely the first in the queue.
constexpr double kSlowBelowMps = 3;
constexpr double kSlowPastTheLineM = 8;
constexpr double kPastTheLineM = 1;

}  // namespace

ApproachTrack::ApproachTrack(size_t junction, const OnApproach& found, const Fix& fix, double now_s,
                             double free_speed_mps)
    : junction_(junction),
      approach_(found.approach),
      to_line_m_(found.to_line_m),
      turn_(fix.turn),
      free_speed_mps_(free_speed_mps),
      free_arrival_s_(now_s + to_line_m() / free_speed_mps),
      seen_s_(now_s),
      averaged_since_s_(now_s) {}

double ApproachTrack::expected_m(const Fix& fix, double now_s) const {
  return to_line_m_ - (fix.speed_mps < kStillBelowMps ? 0 : fix.speed_mps * (now_s - seen_s_));
}

void ApproachTrack::follow(double to_line_m, const Fix& fix, double now_s) {
  const double step_s = now_s - seen_s_;
  const double surprise_m = to_line_m - expected_m(fix, now_s);
  if (step_s <= 0 || step_s > kLongestReckoningS || std::abs(surprise_m) > kAstrayM) {
    to_line_m_ = to_line_m;
    averaged_since_s_ = now_s;
  } else {
    const double memory_s = std::min(now_s - averaged_since_s_ + step_s,
                                     fix.speed_mps < kStandingBelowMps ? kStandingMemoryS : kMovingMemoryS);
    to_line_m_ = expected_m(fix, now_s) +
                 step_s / memory_s * std::clamp(surprise_m, -kLargestCorrectionM, kLargestCorrectionM);
  }
  seen_s_ = now_s;
  if (to_line_m_ > kAtTheLineM || !turn_) turn_ = fix.turn;
  // One that pulls out from the kerb arrives from there.
  if (fix.parked) free_arrival_s_ = now_s + to_line_m_ / free_speed_mps_;
}

bool ApproachTrack::is_recent(double now_s) const { return std::abs(now_s - seen_s_) <= kRecentS; }

bool ApproachTrack::has_crossed(const Fix& fix, double now_s) const {
  return expected_m(fix, now_s) < -(fix.speed_mps < kSlowBelowMps ? kSlowPastTheLineM : kPastTheLineM);
}

}  // namespace greenveil

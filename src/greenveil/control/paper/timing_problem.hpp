#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

struct TimingStream {
  std::string id;
  double min_green_s = 0;
  double max_green_s = 0;
  double yellow_s = 0;
  double red_clearance_s = 0;
  double startup_lost_s = 0;
  double yellow_lost_s = 0;
  double headway_s = 2;
  double red_elapsed_s = 0;
  double queued = 0;  ///< eta.
  double share = 0;   ///< gamma.

  [[nodiscard]] double clearance_s() const { return yellow_s + red_clearance_s; }

  /// The vehicles that a green of this length can discharge (the left of Eq. 24).
  [[nodiscard]] double capacity(double green_s) const {
    return (green_s + yellow_s - startup_lost_s - yellow_lost_s) / headway_s;
  }
};

/// One cycle to be timed from now: the paper's P1 with one rate, P2 with many.
struct TimingProblem {
  std::vector<TimingStream> streams;
  std::vector<Group> groups;        ///< In the order served, holding positions in `streams`.
  std::vector<double> total_rates;  ///< Vehicles a second, one for each scenario (lambda_0).
  double min_cycle_s = 0;
  double max_cycle_s = 0;
};

/// A cost on every second of cycle and of waiting, just large enough for a solver to notice.
constexpr double kTieBreak = 1e-7;

struct GreenTime {
  double start_s = 0;
  double end_s = 0;
};

struct Timing {
  double objective = 0;
  double cycle_s = 0;
  std::vector<GreenTime> greens;  ///< By stream.
};

/// Throws InputError naming a value out of range, or the limits that cannot all hold.
void validate(const TimingProblem& problem);

/// Lays the greens end to end from time 0, and evaluates Eq. 35 on them.
[[nodiscard]] Timing timing_of(const TimingProblem& problem, const std::vector<double>& greens_s);

}  // namespace greenveil

#pragma once

#include <optional>

#include "greenveil/privacy/mechanism.hpp"
#include "greenveil/signal/road_users.hpp"

namespace greenveil {

/// How stream shares (gamma) come from the history of queued counts.
enum class ShareRule {
  kPerRedTime,  ///< Counts for each lane and second of red.
  kLiteral,     ///< Eq. 6 as printed.
};

/// Defaults are the paper's, where it gives one.
struct ControlSettings {
  Mechanism mechanism = Mechanism::kExact;

  double epsilon = 3;  ///< The vehicles' budget for a visit, which questions are priced to fit.
  int answers = 1;

  double identification_risk = 0.05;  ///< P_dire.
  int directions = 8;
  double epsilon_floor = 0.5;
  double position_bound = 8;  ///< Q_e.
  double time_bound = 1;      ///< phi.

  double jam_spacing_m = 7.5;
  double queued_below_kmh = 5;
  int history = 20;       ///< Decisions that shares and the head count are averaged over (c).
  int rate_history = 10;  ///< Decisions that the total rate is pooled over. The paper uses the latest alone.
  ShareRule share_rule = ShareRule::kPerRedTime;
  double max_lane_rate = 0.5;  ///< Vehicles a second.
  int scenarios = 400;

  double min_cycle_s = 0;
  std::optional<double> max_cycle_s;  ///< Unset: 180 s, or the signal's own cycle if that is longer.
  double startup_lost_s = 2;
  double yellow_lost_s = 1;
  double headway_s = 2;

  Occupancies occupancies = {};
};

}  // namespace greenveil

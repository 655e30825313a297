#pragma once

#include <cstddef>

namespace greenveil {

/// Every tuning value of retiming. What merely describes traffic is a constant beside its use.
struct RetimingOptions {
  /// Limits on a new cycle. A signal whose own cycle is outside them may keep it.
  double min_cycle_s = 30;
  double max_cycle_s = 180;

  /// Over the own cycle, in one round. The model overrates what a long one does for a jam.
  double most_cycle_growth = 1.35;

  /// Connected vehicles that a signal must have counted. With fewer, the model is little but its prior.
  size_t least_vehicles = 50;

  /// Models that all fit the survey. Plans are chosen on some and judged on the others, since a search
  /// flatters itself.
  size_t searching_models = 12;
  size_t judging_models = 12;

  /// Of the searching models, those on which each common cycle is tried. More is slower and seldom differs.
  size_t screening_models = 4;

  /// What a stop costs beyond the stop line, in getting back up to speed.
  double stop_s = 3;

  /// The cost of a vehicle-second that does not fit between two signals, and so blocks the one before.
  double spill_weight = 1.5;

  /// The chance that a lane carries much less than it seems to: always, and more where few have answered.
  double hidden_hindrance = 0.02;
  double unheard_hindrance = 0.15;

  /// The delay that would then follow from halving its capacity. Less lets noise starve a side street, and
  /// more keeps stale splits.
  double hindered_s = 350;

  /// How much fuller than the signal's other movements one may get at no such cost.
  double free_tightening = 1.15;

  /// What a second behind a queue left over costs again, where the present plan has no such queue. The model
  /// is least sure near capacity. More keeps long cycles where traffic comes in bursts.
  double new_overflow_weight = 0.5;

  /// A movement that is too thin to be heard must still fit its green with this much over the top of its
  /// interval. The second value is the chance given to so much traffic.
  double unheard_margin = 1.3;
  double unheard_overload = 0.3;

  /// A pedestrian's second, in those of a vehicle; and again where it is more than under the present plan.
  double walker_weight = 0.85;
  double longer_walk_wait_weight = 5;

  /// Of the model's gain, the share that is expected on the road.
  double realised_share = 0.8;

  /// What no fit can show: the error of the model itself, as shares of the gain and of the delay.
  double gain_error = 0.3;
  double delay_error = 0.04;

  /// Standard deviations by which a gain must stand above nothing. Below it, the plan is left alone.
  double least_evidence = 0.8;
};

}  // namespace greenveil

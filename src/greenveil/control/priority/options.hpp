#pragma once

#include <array>

namespace greenveil {

/// Every tuning value of priority, and of the care for pedestrians. Costs are in seconds of one car.
struct PriorityOptions {
  /// How full the cars are taken to make each phase's usual green. Less cuts greens that busy junctions need,
  /// and gives no time back.
  double fixed_saturation = 0.92;
  double actuated_saturation = 0.85;

  /// A second of a bus, over what its occupancy alone makes it. With 1, buses keep two thirds of their delay.
  double transit_weight = 2;
  /// The same where the own program gives priority, which must not be lost. It outweighs any queue of cars.
  double promised_weight = 1000;
  double emergency_weight = 100000;

  /// The longest that a green is held beyond its usual length, and within its maximum. For an emergency:
  /// beyond the arrival that it first gave, whatever the maximum.
  double transit_hold_s = 40;
  double emergency_hold_s = 45;
  /// Instead, unless it stands this near the line: further back, it is the queue that holds it up.
  double queued_emergency_hold_s = 110;
  double at_the_line_s = 10;

  /// The most green that the queue before an emergency vehicle is taken to need. The hold must outlast it.
  double emergency_queue_s = 20;

  /// A bus that still stands after this much green is blocked, or far back. Holding on would only keep it so.
  double blocked_after_s = 12;

  /// What a turn across traffic is taken to wait for a gap. So an emergency vehicle gets an arrow if there is
  /// one.
  double yielding_s = 4;

  /// No walk starts across the way of an emergency vehicle that is this near, since none is ever cut short.
  double emergency_near_s = 45;

  /// Green must come this long before the vehicle, or it brakes; and last this long after, since times slip.
  double transit_lead_s = 3;
  double emergency_lead_s = 8;
  double trail_s = 2;

  /// The shares of their usual length to which greens in the way may be cut. Minimums always hold.
  std::array<double, 6> squeezes = {1, 0.85, 0.7, 0.55, 0.35, 0};

  /// Once a phase has waited this share of the longest wait, only an emergency holds a green or skips one.
  double overdue_share = 0.75;

  /// What a change must save to be made at all, and to replace another. Small ones cost cars more than is
  /// foreseen.
  double least_saving = 110;

  /// To get back in step, a green keeps this share of the time that its queue calls for, and gets no more
  /// than the last. Neighbours count on the offset, so with them it hurries more.
  double recovery_share_alone = 0.88;
  double recovery_share_linked = 0.8;
  double most_stretch = 1.3;
  /// A queue calls for more once it is this much over the usual.
  double felt_pressure = 1.02;
  /// With neighbours: the share of a phase's traffic that loses each second by which its green is out of
  /// step.
  double platoon_share = 0.5;

  /// Pedestrians' mean wait is held to this share of the own plan's, and each wait to the second value.
  double walk_wait_share = 0.85;
  double longest_walk_wait_s = 95;
  /// The cost of a second beyond either.
  double late_walk_weight = 60;
};

}  // namespace greenveil

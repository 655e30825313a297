#pragma once

namespace greenveil {

/// Every tuning value of control from loops.
struct LoopsOptions {
  /// A green ends the moment that its loops are empty, so this is also the gap: about 2 s at town speeds.
  /// Shorter loops end greens in mid-queue, and longer ones hold them for stragglers.
  double loop_length_m = 30;

  /// A lane that has had green this long, and is occupied with nobody leaving, is blocked: by a turner who
  /// must wait, or by a full road ahead. It then holds the green no longer. Much less cuts off slow queues;
  /// much more lets short links lock.
  double blocked_after_s = 10;

  /// A vehicle that has left a loop upstream holds the green for this share of its way to the line. It does
  /// the rest in the yellow. More holds greens for stragglers, and less cuts queues off.
  double held_travel = 0.45;

  /// Those who stood between such a loop and the line are taken to cross it this far apart.
  double headway_s = 1.6;

  /// The same where it must yield, and so may still be waiting when its green ends.
  double yielding_headway_s = 2.5;

  /// A loop is stuck on once it has been occupied, with nobody leaving, for this much of its lane's green.
  /// Real blockages seldom last so long, and lose little by being treated the same.
  double stuck_on_after_s = 90;

  /// A loop is stuck off once it has missed this many of the vehicles that the other loops, or
  /// answers, suggest. A lull of its own is seldom so long.
  double stuck_off_after_vehicles = 25;
};

}  // namespace greenveil

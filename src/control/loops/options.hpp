#pragma once

namespace greenveil {

/// Every tuning value of `loops`.
struct LoopsOptions {
  /// A green ends the moment that its loops are empty, so this is also the gap: about 2 s at town speeds.
  /// Shorter loops end greens in mid-queue, and longer ones hold them for stragglers.
  double loop_length_m = 30;

  /// A lane that has had green this long, and is occupied with nobody leaving, is blocked: by a turner who
  /// must wait, or by a full road ahead. It then holds the green no longer. Much less cuts off slow queues;
  /// much more lets short links lock.
  double blocked_after_s = 10;
};

}  // namespace greenveil

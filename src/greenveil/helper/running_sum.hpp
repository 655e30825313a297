#pragma once

#include "greenveil/privacy/two_server/survey_messages.hpp"

namespace greenveil {

/// The helper's share of one of a window's sums. Until it is sealed it has no noise, and is a secret.
///
/// The leader may never have had the verdicts on the latest batch, so that waits apart until its next word.
struct RunningSum {
  two_server::Window window;
  two_server::SumMark mark;
  prio3::Vector buckets;
  Digest waiting_batch{};
  prio3::Vector waiting_buckets;  ///< Empty if no batch waits.
  uint32_t last_round_s = 0;
  Bytes sealed_share;  ///< Once it is sealed: the one answer, in place of all buckets.

  /// Keeps or drops the waiting batch, so as to stand where the leader does. Returns whether it now does.
  [[nodiscard]] bool catch_up(const two_server::SumMark& leaders);
};

[[nodiscard]] Bytes encode(const RunningSum& sum);

/// Throws BadMessage.
[[nodiscard]] RunningSum decode_running_sum(ByteView stored);

}  // namespace greenveil

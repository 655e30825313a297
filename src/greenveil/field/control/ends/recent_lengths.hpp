#pragma once

#include <deque>
#include <map>
#include <optional>
#include <utility>

#include "greenveil/vehicle/signal_message.hpp"

namespace greenveil {

/// How long one head's states have lately lasted, where no plan gave their times.
class RecentLengths {
 public:
  /// A state that was `planned` at any time is left out.
  void observe(HeadState state, bool planned, double now_s);

  /// Of the present state, by the median of those like it that lasted past `earliest_s`. None if there have
  /// been none like it.
  [[nodiscard]] std::optional<double> likely_end_s(double earliest_s) const;

 private:
  /// A state can come twice in a cycle, so it is told by the one before.
  using Kind = std::pair<HeadState, HeadState>;

  Kind kind_{HeadState::kUnavailable, HeadState::kUnavailable};
  double since_s_ = 0;
  bool counts_ = false;
  std::map<Kind, std::deque<double>> lengths_s_;
};

}  // namespace greenveil

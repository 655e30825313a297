#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/field/control/ends/movement_head.hpp"
#include "greenveil/field/control/ends/recent_lengths.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// Turns a cabinet's statuses into the signal state for vehicles, with the times at which it will end.
class SignalBroadcast {
 public:
  /// The site and its junction must outlive it.
  SignalBroadcast(const Site& site, const Junction& junction);

  /// Call for each status, in the order in which they were true: each at some moment between the two times.
  void observe(const CabinetStatus& status, double asked_s, double heard_s);

  /// Call when the cabinet has been silent, or does not fit the site.
  void forget() { watch_.reset(); }

  /// What to publish, if anything: at each change, and once a second. The plan and the commands are null
  /// unless the control centre is commanding. Its commands must be a `PlanFollower`'s with `max_wait_s`.
  [[nodiscard]] std::optional<std::string> message_due(double now_s, const std::string& mode,
                                                       const Plan* commanded, const Commands* written,
                                                       double max_wait_s);

 private:
  void read_states(SignalMessage& message) const;
  void add_ends(SignalMessage& message, const Plan* plan, const Commands* written, double max_wait_s) const;

  const Site& site_;
  const Junction& junction_;
  std::vector<MovementHead> movements_;
  std::vector<size_t> walking_phases_;
  std::optional<PhaseWatch> watch_;
  std::vector<RecentLengths> lengths_;  ///< Of the movements, and then of the crossings.
  std::vector<HeadState> published_;    ///< Likewise.
  std::string published_mode_;
  double published_s_ = 0;
};

}  // namespace greenveil

#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>

#include "greenveil/control/controller.hpp"
#include "greenveil/signal/monitor.hpp"
#include "greenveil/signal/sequencer.hpp"

namespace greenveil {

/// The conflict monitor refused a state.
class MonitorTrip : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// One signal's loop: question, release, plan, sequencer, monitor.
class SignalLoop {
 public:
  using HoldRound = std::function<std::optional<Release>(const Query&)>;

  /// Takes over from the state `shown`. The junction, the rules and the controller must outlive it.
  SignalLoop(const Junction& junction, const SafetyRules& rules, Controller& controller, double tick_s,
             double now_s, const std::string& shown = {});

  /// Returns the lights to show until the next tick, or throws MonitorTrip instead of showing unsafe ones.
  const Lights& tick(double now_s, const HoldRound& hold_round);

  /// Instead of a tick, while something else runs the signal and shows `shown`. The controller asks and
  /// decides as ever. The next tick takes over from that state, so it must be one that a Sequencer can start
  /// from.
  void watch(double now_s, const std::string& shown, const HoldRound& hold_round);

  /// Whether every green that it shows has had its minimum, and no change is under way.
  [[nodiscard]] bool may_hand_over() const;

 private:
  [[nodiscard]] std::optional<Plan> hear_and_decide();
  void ask(const Lights& lights, const HoldRound& hold_round);

  const Junction& junction_;
  const SafetyRules& rules_;
  Controller& controller_;
  double tick_s_;
  std::optional<Sequencer> sequencer_;  ///< None while it watches.
  ConflictMonitor monitor_;
  Lights before_tick_;
  std::optional<double> release_due_s_;
  std::optional<Release> release_;
};

}  // namespace greenveil

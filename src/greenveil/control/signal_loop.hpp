#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>

#include "greenveil/control/controller.hpp"
#include "greenveil/signal/monitor.hpp"
#include "greenveil/signal/sequencer.hpp"

namespace greenveil {

class RightOfWay;

/// The conflict monitor refused a state.
class MonitorTrip : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// One signal's loop: question, release, plan, priority, sequencer, monitor.
class SignalLoop {
 public:
  using HoldRound = std::function<std::optional<Release>(const Query&)>;

  /// Takes over from the state `shown`. The junction, the rules and the controller must outlive it.
  SignalLoop(const Junction& junction, const SafetyRules& rules, Controller& controller, double tick_s,
             double now_s, const std::string& shown = {});

  /// From now on its plans pass through `right_of_way`, which must outlive it.
  void give_way_to(RightOfWay& right_of_way) { right_of_way_ = &right_of_way; }

  /// Somebody waits at this crossing.
  void press(size_t link);

  /// Returns the lights to show until the next tick, or throws MonitorTrip instead of showing unsafe ones.
  const Lights& tick(double now_s, const HoldRound& hold_round);

  /// Instead of a tick, while something else runs the signal and shows `shown`. The controller asks and
  /// decides as ever. The next tick takes over from that state, so it must be one that a Sequencer can start
  /// from.
  void watch(double now_s, const std::string& shown, const HoldRound& hold_round);

  /// Whether every green that it shows has had its minimum and its walk, and no change is under way.
  [[nodiscard]] bool may_hand_over() const;

 private:
  void take_over(double now_s);
  [[nodiscard]] Plan hear_and_decide();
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
  Plan plan_;  ///< The controller's latest.
  RightOfWay* right_of_way_ = nullptr;
  bool standing_in_ = false;  ///< Priority has taken the signal from its own program.
};

}  // namespace greenveil

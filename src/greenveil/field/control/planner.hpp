#pragma once

#include <memory>

#include "greenveil/control/priority/right_of_way.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/field/control/observer.hpp"
#include "greenveil/field/control/wired_loops.hpp"
#include "greenveil/field/ntcip/status_poll.hpp"
#include "greenveil/field/round_orders.hpp"

namespace greenveil {

/// Runs a controller against a cabinet's lights, loops and calls, with rounds that take time and may never
/// end, and shapes its plans for public vehicles.
class Planner {
 public:
  /// The site, its junction and the neighbourhood must outlive it. The controller counts as informed until
  /// rounds have failed for `plan_lifetime_s`.
  Planner(const ControllerKind& kind, ControllerSetup setup, const Site& site, WiredLoops loops,
          double plan_lifetime_s, const PolledStatus& status, double now_s);

  /// Call with every status. `own_calls` are those that the control centre itself has placed.
  void observe(const PolledStatus& status, double asked_s, PhaseMask own_calls);

  /// Call at every step. Returns a question to send, if there is one.
  [[nodiscard]] std::optional<RoundOrder> advance(double now_s);

  /// Returns whether the round ended in a release. Throws BadMessage unless it is the open round's outcome.
  bool hear(ByteView outcome, double now_s);

  [[nodiscard]] const Plan& plan() const { return shaped_; }
  [[nodiscard]] const Lights& lights() const { return observer_.lights(); }
  [[nodiscard]] RequestDesk& desk() { return right_of_way_.desk(); }

  /// No commands can copy a plan that follows detectors, or patterns that change with the time of day. A
  /// fixed plan can be commanded, and so can one that is retimed from a survey.
  [[nodiscard]] bool leaves_it_to_the_cabinet() const {
    return (site_.actuated || (has_a_pattern_ && !surveyed_)) && controller_->defers();
  }

  /// Whether there has been a release, and rounds have not been failing for too long.
  [[nodiscard]] bool is_informed(double now_s) const;

  /// Whether the cabinet would be left to itself, but that priority needs the signal.
  [[nodiscard]] bool priority_alone_commands(double now_s) const;

 private:
  void decide(double now_s);
  [[nodiscard]] bool controller_leads(double now_s) const;
  [[nodiscard]] Plan without_priority(double now_s);
  void answer_unseen_calls(Plan& plan) const;
  void close_round(const std::optional<Release>& release, double now_s);

  const Site& site_;
  const Junction& junction_;
  bool surveyed_;
  double plan_lifetime_s_;
  Observer observer_;
  WiredLoops loops_;
  RightOfWay right_of_way_;
  std::unique_ptr<Controller> controller_;
  Plan plan_;  ///< The controller's.
  Plan shaped_;
  PhaseMask unseen_calls_ = 0;  ///< From detectors and buttons that the controller does not have.
  bool has_a_pattern_ = false;  ///< The cabinet is coordinated when it is left alone.
  double selected_free_s_ = 0;  ///< When a manager was last seen to keep it free.
  double asked_s_ = 0;          ///< For the latest status.
  double second_s_ = 0;         ///< Of the last decision.
  bool may_ask_ = false;
  std::optional<RoundOrder> open_round_;
  bool ever_released_ = false;
  std::optional<double> failing_since_s_;
};

}  // namespace greenveil

#pragma once

#include <memory>

#include "greenveil/control/priority/right_of_way.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/field/control/observer.hpp"
#include "greenveil/field/round_orders.hpp"

namespace greenveil {

/// Runs a controller against a cabinet's lights, with rounds that take time and may never end, and shapes
/// its plans for public vehicles.
class Planner {
 public:
  /// The site, its junction and the neighbourhood must outlive it. The controller counts as informed until
  /// rounds have failed for `plan_lifetime_s`.
  Planner(const ControllerKind& kind, ControllerSetup setup, const Site& site, double plan_lifetime_s,
          const CabinetStatus& status, double now_s);

  /// Call at every poll. Returns a question to send, if there is one.
  [[nodiscard]] std::optional<RoundOrder> observe(const CabinetStatus& status, double now_s);

  /// Returns whether the round ended in a release. Throws BadMessage unless it is the open round's outcome.
  bool hear(ByteView outcome, double now_s);

  [[nodiscard]] const Plan& plan() const { return shaped_; }
  [[nodiscard]] const Lights& lights() const { return observer_.lights(); }
  [[nodiscard]] RequestDesk& desk() { return right_of_way_.desk(); }

  /// No commands can copy a plan that follows detectors. A fixed plan can be commanded.
  [[nodiscard]] bool leaves_it_to_the_cabinet() const { return actuated_ && controller_->defers(); }

  /// Whether there has been a release, and rounds have not been failing for too long.
  [[nodiscard]] bool is_informed(double now_s) const;

  /// Whether the cabinet would be left to itself, but that priority needs the signal.
  [[nodiscard]] bool priority_alone_commands(double now_s) const;

 private:
  [[nodiscard]] bool controller_leads(double now_s) const;
  [[nodiscard]] Plan shaped(const Lights& lights, double now_s);
  void close_round(const std::optional<Release>& release, double now_s);

  const Junction& junction_;
  bool actuated_;
  double plan_lifetime_s_;
  Observer observer_;
  RightOfWay right_of_way_;
  std::unique_ptr<Controller> controller_;
  Plan plan_;  ///< The controller's.
  Plan shaped_;
  double second_s_ = 0;  ///< Of the last decision.
  bool may_ask_ = false;
  std::optional<RoundOrder> open_round_;
  bool ever_released_ = false;
  std::optional<double> failing_since_s_;
};

}  // namespace greenveil

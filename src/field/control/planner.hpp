#pragma once

#include <memory>

#include "greenveil/control/registry.hpp"
#include "greenveil/field/control/observer.hpp"
#include "greenveil/field/round_orders.hpp"

namespace greenveil {

/// Runs a controller against a cabinet's lights, with rounds that take time and may never end.
class Planner {
 public:
  /// The site, its junction and the neighbourhood must outlive it.
  Planner(const ControllerKind& kind, ControllerSetup setup, const Site& site, const CabinetStatus& status,
          double now_s);

  /// Call at every poll. Returns a question to send, if there is one.
  [[nodiscard]] std::optional<RoundOrder> observe(const CabinetStatus& status, double now_s);

  /// Returns whether the round ended in a release. Throws BadMessage unless it is the open round's outcome.
  bool hear(ByteView outcome, double now_s);

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const Lights& lights() const { return observer_.lights(); }
  [[nodiscard]] bool defers() const { return controller_->defers(); }

  /// Whether there has been a release, and rounds have not been failing for as long as `seconds`.
  [[nodiscard]] bool informed_within(double seconds, double now_s) const;

 private:
  void close_round(const std::optional<Release>& release, double now_s);

  Observer observer_;
  std::unique_ptr<Controller> controller_;
  Plan plan_;
  double second_s_ = 0;  ///< Of the last decision.
  bool may_ask_ = false;
  std::optional<RoundOrder> open_round_;
  bool ever_released_ = false;
  std::optional<double> failing_since_s_;
};

}  // namespace greenveil

#pragma once

#include <optional>
#include <vector>

#include "greenveil/control/decision.hpp"
#include "greenveil/control/priority/forecast.hpp"
#include "greenveil/control/priority/request_desk.hpp"
#include "greenveil/control/priority/walk_ledger.hpp"
#include "greenveil/control/settings.hpp"

namespace greenveil {

/// Reshapes a controller's plans for those who ask openly: buses, trams, emergency vehicles, and pedestrians
/// at a button. It foresees each way to serve them sooner, and takes the one that costs everybody least. What
/// it returns is still a wish, so every limit of the lights holds.
class RightOfWay {
 public:
  /// The junction must outlive it. Buses and trams do not keep waiting a phase that has waited near
  /// `max_wait_s`.
  RightOfWay(const Junction& junction, const ControlSettings& settings, double max_wait_s, DecisionLog log);
  RightOfWay(const RightOfWay&) = delete;
  RightOfWay& operator=(const RightOfWay&) = delete;

  [[nodiscard]] RequestDesk& desk() { return desk_; }

  /// Call at every tick, also while the controller defers. With nobody asking, it returns the plan as it is.
  [[nodiscard]] Plan shape(Plan plan, const Lights& lights);

  /// While it does, the lights must follow its plans even if the controller defers.
  [[nodiscard]] bool needs_the_signal() const { return needed_; }

 private:
  struct Choice {
    std::optional<Tactic> tactic;
    Forecast forecast;
  };

  void gather_claims(const Lights& lights);
  [[nodiscard]] std::vector<Tactic> tactics_to_try() const;
  [[nodiscard]] Choice choose(const Lights& lights) const;
  [[nodiscard]] double cost_of(const Forecast& forecast, double settled_rate, double now_s) const;
  void follow(const Choice& choice, const Lights& lights, Plan& plan) const;
  void answer_requests(const Choice& choice);
  void take_note(const Choice& choice, const Lights& lights);
  [[nodiscard]] bool is_in_step(const Lights& lights) const;

  const Junction& junction_;
  Occupancies occupancies_;
  double max_wait_s_;
  DecisionLog log_;
  PriorityOptions options_;
  RequestDesk desk_;
  Rhythm rhythm_;
  WalkLedger walks_;
  std::vector<Claim> claims_;    ///< The requests first.
  std::vector<size_t> entries_;  ///< By claim: its place at the desk.
  std::optional<size_t> favoured_link_;
  std::optional<double> acted_s_;  ///< When it last changed a plan.
  bool overdue_ = false;
  bool recovering_ = false;
  bool needed_ = false;
};

}  // namespace greenveil

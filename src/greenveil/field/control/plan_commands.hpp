#pragma once

#include "greenveil/field/control/yellow_trap.hpp"
#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// Makes a cabinet follow a plan as the sequencer would, but never into a yellow trap that the site's own
/// sequence lacks.
class PlanFollower {
 public:
  /// The site and its junction must outlive it.
  PlanFollower(const Site& site, const Junction& junction)
      : site_(site), junction_(junction), guard_(site, junction) {}

  /// Only a green that is on call is held past its maximum, and a phase with a pedestrian call is omitted
  /// only for an emergency vehicle. Once somebody has waited `max_wait_s`, and in an emergency
  /// `kEmergencyGraceS` more, greens are cut to their minimums and served in order.
  [[nodiscard]] Commands commands_for(const Plan& plan, const Lights& lights, PhaseMask ped_calls,
                                      double max_wait_s) const;

 private:
  const Site& site_;
  const Junction& junction_;
  TrapGuard guard_;
};

/// How long a green is held for, while nobody is overdue.
[[nodiscard]] double planned_green_s(const PhasePlan& plan, const Phase& phase, double max_wait_s);

}  // namespace greenveil

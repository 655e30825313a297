#pragma once

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// The masks that make a cabinet follow `plan` as the sequencer would, but never into a yellow trap that the
/// site's own sequence lacks. Only a green that is on call is held past its maximum, and a phase with a
/// pedestrian call is omitted only for an emergency vehicle. Once somebody has waited `max_wait_s`, and in an
/// emergency `kEmergencyGraceS` more, greens are cut to their minimums and served in order.
[[nodiscard]] Commands commands_for(const Plan& plan, const Lights& lights, PhaseMask ped_calls,
                                    const Site& site, const Junction& junction, double max_wait_s);

/// How long a green is held for, while nobody is overdue.
[[nodiscard]] double planned_green_s(const PhasePlan& plan, const Phase& phase, double max_wait_s);

}  // namespace greenveil

#pragma once

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// The masks that make a cabinet follow `plan` as the sequencer would. Only a green that is on call is held
/// past its maximum, and a phase with a pedestrian call is not omitted. Once a link has waited `max_wait_s`,
/// nothing is omitted or extended.
[[nodiscard]] Commands commands_for(const Plan& plan, const Lights& lights, PhaseMask ped_calls,
                                    const Site& site, const Junction& junction, double max_wait_s);

}  // namespace greenveil

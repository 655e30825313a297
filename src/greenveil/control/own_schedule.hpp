#pragma once

#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// The network's own plan, with running greens stretched or shortened to bring it back into step with its
/// offset.
[[nodiscard]] Plan own_plan_in_step(const Junction& junction, const Lights& lights);

}  // namespace greenveil

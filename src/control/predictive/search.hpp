#pragma once

#include <vector>

#include "greenveil/control/predictive/rollout.hpp"

namespace greenveil {

/// The cheapest choice found by varying one thing at a time: each ring's green, both together, and what is
/// skipped. `open_rings` are those whose green may end now, and `optional` marks the phases that may be
/// skipped.
[[nodiscard]] Choice best_choice(Rollout& rollout, const Junction& junction, size_t group,
                                 const std::vector<size_t>& open_rings, const std::vector<bool>& optional);

}  // namespace greenveil

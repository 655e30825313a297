#pragma once

#include <functional>

#include "greenveil/audit/audit.hpp"
#include "greenveil/audit/lower_bound.hpp"

namespace greenveil {

/// Runs one trial, in which the target answers or gives zeros, and returns the adversary's scores.
/// Every other vehicle's answer is zero, which is as good as known to the adversary.
using Game = std::function<Scores(bool target_answers)>;

/// One count, within its bound, as the paper's claim assumes. The data centre draws beta honestly, and
/// remembers it.
[[nodiscard]] Game paper_game(const AuditSettings& settings);

/// A visit of several rounds, each asking for the whole budget. The target's value is over the bound, the
/// colluders sit on the committee, and the most vehicles tolerated drop out.
[[nodiscard]] Game secure_game(Subject subject, const AuditSettings& settings);

}  // namespace greenveil

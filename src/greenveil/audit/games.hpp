#pragma once

#include <algorithm>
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

/// The centre holds two credentials, seats both on the committee, and makes up the rest of a roster of ten.
/// It asks one count at the whole budget, and on another visit 512 copies of it at the least price.
[[nodiscard]] Game invented_roster_game(Subject subject, const AuditSettings& settings);

/// A hostile server tries every trick, each on a visit of its own, against the honest one.
[[nodiscard]] Game two_server_game(Subject subject, Attack attack, const AuditSettings& settings);

/// A visit of two rounds, of which a hostile server sees the releases less its own noise.
[[nodiscard]] Game two_server_release_game(Attack attack, const AuditSettings& settings);

/// A hostile leader has a lone vehicle's one report. It lies about the price, replays the batch, and asks for
/// the release early, twice, after a restart and from a restored store.
[[nodiscard]] Game survey_leader_game(Subject subject, const AuditSettings& settings);

/// A hostile helper repeats that report and its verdict, and offers its share early, twice, and to a leader
/// with a restored store.
[[nodiscard]] Game survey_helper_game(Subject subject, const AuditSettings& settings);

/// The vehicle waits through a long red, or drives straight through, just before a slot ends. The servers see
/// when it comes to report, and whether it takes on a window that is announced late.
[[nodiscard]] Game sending_time_game(Subject subject, const AuditSettings& settings);

/// From the releases of two rounds that each asked for the whole budget.
[[nodiscard]] inline Scores visit_scores(double first, double second) {
  return {first, first + second, std::clamp(first, 0.0, 1.0) + std::clamp(second, 0.0, 1.0)};
}

}  // namespace greenveil

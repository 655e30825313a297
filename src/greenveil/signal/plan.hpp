#pragma once

#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

struct PhasePlan {
  double green_s = 0;    ///< Counted from the start of the green, also for one that is running.
  bool skipped = false;  ///< Has no effect on a green that has begun or is being changed to.

  /// The controller times it from calls. Its green may then rest past its maximum, until some link has waited
  /// too long; and if nothing else is wanted, the rings come straight back to it across the barrier.
  bool on_call = false;

  /// It crosses the way of an emergency vehicle. Unless something is long overdue, it starts no timed walk,
  /// and may be skipped even for one who waits.
  bool yields_to_emergency = false;
};

/// One entry for each phase. It repeats until replaced, and is a wish: the sequencer keeps every limit.
using Plan = std::vector<PhasePlan>;

[[nodiscard]] inline Plan own_plan(const Junction& junction) {
  Plan plan;
  for (const Phase& phase : junction.phases) plan.push_back({phase.own_green_s});
  return plan;
}

}  // namespace greenveil

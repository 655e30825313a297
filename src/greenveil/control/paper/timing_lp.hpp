#pragma once

#include "greenveil/control/paper/timing_problem.hpp"

namespace greenveil {

/// Solves P1 or P2 (Eq. 26 to 28, 35 to 37) as one linear program on Clp. Ties go to shorter greens.
/// Throws InputError if the problem is not valid.
[[nodiscard]] Timing solve_whole_lp(const TimingProblem& problem);

}  // namespace greenveil

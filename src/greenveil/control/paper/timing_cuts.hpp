#pragma once

#include "greenveil/control/paper/timing_problem.hpp"

namespace greenveil {

/// The optimum of solve_whole_lp, far sooner. A stream's expected residual queue is convex and piecewise
/// linear in its green's start and length, so one variable stands for all its scenarios, held up by cuts that
/// are made as needed. Throws InputError if the problem is not valid.
[[nodiscard]] Timing solve_by_cuts(const TimingProblem& problem);

}  // namespace greenveil

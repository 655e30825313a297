#pragma once

#include "greenveil/study/comparison.hpp"
#include "greenveil/study/ground/ground.hpp"

namespace greenveil {

/// One contender on one scenario, beside the own plan and `loops` on the same seeds.
struct Trial {
  std::string contender;  ///< With its penetration, where that varies and matters.
  GroundScenario where;
  double delay_s = 0;
  double over_own = 0;   ///< Of the means.
  double worst_run = 0;  ///< Over the own plan's worst.
  double over_loops = 0;
  bool strands_more = false;  ///< It has more unfinished trips or teleports than the own plan.
  size_t failed_runs = 0;     ///< The figures are of the others, and 0 with none.
};

/// For all but `as-is`, by contender and then in the order of the ground.
[[nodiscard]] std::vector<Trial> trials_of(const std::vector<GroundScenario>& ground,
                                           const std::vector<RunResult>& results);

/// The geometric mean and the worst case of each contender, over the trials of that family, or all with "".
[[nodiscard]] Rows verdict_table(const std::vector<Trial>& trials, const std::string& family);

/// One row a trial.
[[nodiscard]] std::string trials_csv(const std::vector<Trial>& trials);

}  // namespace greenveil

#pragma once

#include <string>
#include <vector>

#include "greenveil/study/comparison.hpp"

namespace greenveil {

/// The paper's nominal values, to be changed one or two at a time.
struct Setup {
  std::string controller;
  std::string scenario = "high";
  double penetration = 0.5;
  double risk = 0.05;
  double position_bound = 8;
  double time_bound = 1;
  double scenarios = 400;
  uint64_t seeds = UINT64_MAX;  ///< Only this many are used.
};

/// The runs made with exactly that setup. Throws std::runtime_error if there are none.
[[nodiscard]] inline Contender measured(const std::vector<RunResult>& results, const Setup& setup) {
  Contender contender{setup.controller};
  for (const RunResult& result : results) {
    const RunSettings& run = result.settings;
    if (result.summary && run.controller == setup.controller && run.scenario == setup.scenario &&
        run.penetration == setup.penetration && run.control.identification_risk == setup.risk &&
        run.control.position_bound == setup.position_bound && run.control.time_bound == setup.time_bound &&
        run.control.scenarios == setup.scenarios && run.seed <= setup.seeds) {
      contender.summaries[run.seed] = *result.summary;
    }
  }
  if (contender.summaries.empty())
    throw std::runtime_error("no run of " + setup.controller + " succeeded on " + setup.scenario);
  return contender;
}

}  // namespace greenveil

#pragma once

#include "greenveil/sim/survey/simulated_survey.hpp"
#include "greenveil/study/ground/ground.hpp"
#include "greenveil/study/sweep.hpp"
#include "greenveil/survey/interval.hpp"

// The proving ground for the survey and retiming: new plans are judged by SUMO on traffic that the survey
// never saw, and its intervals by what all vehicles met.

namespace greenveil {

struct RetimingTrial {
  /// The plans that it is judged on, in the order of their runs.
  enum Contender : size_t { kOwn, kPrivate, kNoNoise, kAllVehicles, kPredictive, kContenders };

  GroundScenario where;
  std::array<RunSettings, kContenders> runs;
  std::array<double, kContenders> delay_s{};
  size_t signals = 0;
  size_t signals_changed = 0;

  /// In vehicle-hours over the survey's periods.
  Interval expected_gain;
  double real_gain = 0;

  // Of the survey's figures for movements.
  size_t intervals = 0;
  size_t intervals_covering = 0;
  size_t volumes = 0;
  size_t volumes_covering = 0;
  std::vector<double> delay_errors;  ///< As shares, for those of 200 vehicles an hour or more.
};

/// Surveys and retimes one scenario, and leaves the survey and the plans in `folder`. It forks.
[[nodiscard]] RetimingTrial prepare_trial(const GroundScenario& where, SurveyDesign design, size_t jobs,
                                          const std::filesystem::path& folder);

/// Each contender of each trial on so many seeds, counted from the design's.
[[nodiscard]] std::vector<RunSettings> runs_of(const std::vector<RetimingTrial>& trials, size_t seeds);

/// `results` are those of `runs_of`, and all succeeded.
void score(std::vector<RetimingTrial>& trials, const std::vector<RunResult>& results);

/// One column for each family, and one for all.
[[nodiscard]] Rows verdict_table(const std::vector<RetimingTrial>& trials);
[[nodiscard]] std::string trials_csv(const std::vector<RetimingTrial>& trials);

}  // namespace greenveil

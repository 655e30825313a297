#pragma once

#include "greenveil/sim/run.hpp"
#include "greenveil/sim/survey/survey_day.hpp"

namespace greenveil {

/// A survey of a scenario under its own plans.
struct SurveyDesign {
  /// Of these it uses the scenario, the penetration, the seed, the zone, the conditions, `skip_crypto` and
  /// SUMO's arguments.
  RunSettings run{.penetration = 0.05};
  double epsilon = 1;
  size_t days = 5;
  double period_s = 7200;   ///< A longer scenario is cut into periods of about this length.
  bool with_truth = false;  ///< Also record every vehicle, to judge the survey by.
};

/// Each day has other traffic, from a seed that is drawn from the design's. It forks, as `run_all` does.
[[nodiscard]] std::vector<SurveyDay> simulate_days(const std::vector<PresentSignal>& signals,
                                                   const SurveyDesign& design, size_t jobs,
                                                   const Progress& progress = {});

/// The vehicles draw their questions and answer, and two servers release the sums.
[[nodiscard]] Survey release_survey(const std::vector<PresentSignal>& signals,
                                    const std::vector<SurveyDay>& days, const SurveyDesign& design);

/// Those who come after the last period belong to it, since they set off within it.
[[nodiscard]] size_t period_of(const std::vector<Period>& periods, double time_s);

}  // namespace greenveil

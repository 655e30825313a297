#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "greenveil/signal/surveyed_traffic.hpp"
#include "greenveil/survey/survey.hpp"

namespace greenveil {

/// What a control centre starts from in one period of a survey.
struct SurveyedPlan {
  Period period;  ///< Of the local day.
  Junction junction;
  SurveyedTraffic traffic;
};

/// Retimes `corridor`, of which `site` is one, as `greenveil retime` would. So the control centres of a
/// corridor each find the same plans. Throws InputError.
[[nodiscard]] std::vector<SurveyedPlan> surveyed_plans_of(const Site& site, const std::vector<Site>& corridor,
                                                          const std::filesystem::path& survey_file);

/// A survey of one period stands for the whole day, as a junction file's plan does. Null outside all periods.
[[nodiscard]] const SurveyedPlan* plan_at(const std::vector<SurveyedPlan>& plans, double unix_s);

}  // namespace greenveil

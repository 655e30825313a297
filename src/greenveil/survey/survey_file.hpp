#pragma once

#include <filesystem>

#include "greenveil/survey/measures.hpp"

namespace greenveil {

constexpr int kSurveyFormatVersion = 1;
constexpr size_t kMaxSurveyPeriods = 96;

/// The content of a survey.json, with the measures of each movement worked out from the sums.
[[nodiscard]] Json to_json(const Survey& survey);
[[nodiscard]] Json to_json(const Survey& survey, const SurveyMeasures& measures);

/// Throws InputError naming the file, the place and the cause.
[[nodiscard]] Survey read_survey(const std::filesystem::path& path);

/// One entry of the file's `signals`. The second throws InputError or Json::exception.
[[nodiscard]] Json to_json(const SurveyedSignal& signal);
[[nodiscard]] SurveyedSignal surveyed_signal_from(const Json& json);

}  // namespace greenveil

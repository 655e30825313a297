#pragma once

#include "greenveil/privacy/topics.hpp"

// A survey has topics of its own, so parties that know nothing of surveys never meet its messages.

namespace greenveil::topics {

constexpr std::string_view kSurveyWindow = "survey-window";    ///< To vehicles that enter the zone.
constexpr std::string_view kSurveyRound = "survey-round";      ///< To vehicles whose report is due.
constexpr std::string_view kSurveyReport = "survey-report";    ///< From vehicles.
constexpr std::string_view kSurveyRequest = "survey-request";  ///< From the data centre to the helper.
constexpr std::string_view kSurveyAnswer = "survey-answer";    ///< To the data centre.

constexpr std::string_view kSurveyOffer = "greenveil/helper/survey-offer";

}  // namespace greenveil::topics

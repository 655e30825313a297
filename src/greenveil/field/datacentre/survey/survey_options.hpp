#pragma once

#include "greenveil/field/datacentre/survey/survey_plan.hpp"

namespace greenveil {

struct SurveyOptions {
  std::optional<SurveyPlan> plan;  ///< With none, only a survey that is in the store goes on.
  bool replace = false;            ///< Gives up an open survey of other settings.
  bool seal_late = false;          ///< The operator vouches that the store is not a restored one.
  bool store_moved = false;        ///< And that no copy of it will run where it was.
  double visit_epsilon = 3;        ///< What vehicles are taken to have for a visit.
};

}  // namespace greenveil

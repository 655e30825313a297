#pragma once

#include "greenveil/cli/command_line.hpp"
#include "greenveil/field/datacentre/survey/survey_options.hpp"

namespace greenveil {

/// What the data centre is told of surveys.
struct SurveyFlags {
  SurveyOptions options;
  SurveyPlan plan;
  std::string needs_a_survey;  ///< A flag that was given, and means nothing without --survey.
  bool partial = false;

  /// For a service that has these junctions. Throws InputError.
  [[nodiscard]] SurveyOptions for_sites(std::vector<Site> sites) const;
};

void add_survey_flags(Command& command, SurveyFlags& flags);

}  // namespace greenveil

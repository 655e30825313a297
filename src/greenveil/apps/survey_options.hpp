#pragma once

#include "greenveil/cli/command_line.hpp"
#include "greenveil/sim/survey/simulated_survey.hpp"
#include "greenveil/study/survey/findings.hpp"

namespace greenveil {

/// The flags of a simulated survey.
void add_survey_options(Command& command, SurveyDesign& design);

/// Shows its progress.
[[nodiscard]] Findings work_out(PresentNetwork network, Survey survey, const std::string& file,
                                const RetimingOptions& options = {});

void print_outlook(const Findings& findings);

}  // namespace greenveil

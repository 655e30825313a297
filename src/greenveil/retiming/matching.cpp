#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/retiming/retime.hpp"

namespace greenveil {

Survey matched_to(const std::vector<PresentSignal>& signals, Survey survey, const std::string& file) {
  for (const SurveyedSignal& surveyed : survey.signals) {
    if (std::ranges::none_of(signals,
                             [&](const PresentSignal& one) { return one.questions.id == surveyed.id; }))
      reject("{}: a survey of another network: this one has no signal '{}'", file, printable(surveyed.id));
  }
  if (survey.signals.empty()) reject("{}: the survey has no signal", file);
  std::vector<SurveyedSignal> ordered;
  for (const PresentSignal& signal : signals) {
    const SurveyedSignal& present = signal.questions;
    const auto found = std::ranges::find(survey.signals, present.id, &SurveyedSignal::id);
    if (found == survey.signals.end()) {
      ordered.push_back(present);
      ordered.back().tallies.assign(survey.periods.size(),
                                    {.sums = std::vector<int64_t>(present.questionnaire.cells())});
      continue;
    }
    if (!is_same_junction(*found, present))
      reject("{}: a survey of another network: signal '{}' had other lanes or movements", file,
             printable(present.id));
    if (!is_same_plan(found->plan, present.plan)) {
      reject(
          "{}: the plan of signal '{}' has changed since the survey, when its cycle was {:g} s, to one of "
          "{:g} s with other "
          "greens or another offset; survey the present plans",
          file, printable(present.id), found->plan.cycle_s(), present.plan.cycle_s());
    }
    ordered.push_back(*found);
  }
  survey.signals = std::move(ordered);
  return survey;
}

}  // namespace greenveil

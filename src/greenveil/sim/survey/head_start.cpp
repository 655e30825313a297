#include "greenveil/sim/survey/head_start.hpp"

#include <algorithm>

#include "greenveil/base/files.hpp"
#include "greenveil/sim/survey/new_plans.hpp"
#include "greenveil/survey/survey_file.hpp"

namespace greenveil {

HeadStart head_start_for(const RunSettings& settings, const std::filesystem::path& scratch) {
  const std::filesystem::path& file = settings.survey.value();
  Survey survey = read_survey(file);
  PresentNetwork network = read_present_network_here(settings, scratch);
  for (PresentSignal& signal : network.signals) {
    if (std::ranges::count(settings.leave_alone, signal.questions.id) > 0) signal.phasing.reset();
  }
  survey = matched_to(network.signals, std::move(survey), file);
  const std::vector<RetimedPeriod> retimed = retime(network.signals, survey, measure(survey));
  std::filesystem::create_directories(scratch);
  HeadStart start{scratch / "plans.add.xml"};
  write_atomically(start.plans, plans_xml(network, survey.periods, retimed));
  for (size_t signal = 0; signal < network.signals.size(); ++signal) {
    for (size_t period = 0; period < retimed.size(); ++period) {
      if (survey.signals[signal].tallies[period].vehicles == 0) continue;
      start.traffic[survey.signals[signal].id][survey.periods[period].from_s] =
          traffic_at(network.signals, signal, retimed[period]);
    }
  }
  return start;
}

std::optional<SurveyedTraffic> HeadStart::traffic_for(const std::string& signal, double time_s) const {
  const auto found = traffic.find(signal);
  if (found == traffic.end()) return std::nullopt;
  const auto later = found->second.upper_bound(time_s);
  return (later == found->second.begin() ? later : std::prev(later))->second;
}

}  // namespace greenveil

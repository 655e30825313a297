#include "greenveil/sim/survey/head_start.hpp"

#include "greenveil/base/files.hpp"
#include "greenveil/sim/survey/new_plans.hpp"
#include "greenveil/survey/survey_file.hpp"

namespace greenveil {

HeadStart head_start_for(const RunSettings& settings, const std::filesystem::path& scratch) {
  const std::filesystem::path& file = settings.survey.value();
  Survey survey = read_survey(file);
  const PresentNetwork network = read_present_network_here(settings, scratch);
  survey = matched_to(network.signals, std::move(survey), file);
  const std::vector<RetimedPeriod> retimed = retime(network.signals, survey, measure(survey));
  std::filesystem::create_directories(scratch);
  HeadStart start{scratch / "plans.add.xml"};
  write_atomically(start.plans, plans_xml(network, survey.periods, retimed));
  for (size_t signal = 0; signal < network.signals.size(); ++signal) {
    if (survey.signals[signal].tallies.front().vehicles > 0)
      start.traffic[survey.signals[signal].id] = traffic_at(network.signals, signal, retimed.front());
  }
  return start;
}

}  // namespace greenveil

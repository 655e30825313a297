#include "greenveil/field/control/surveyed_plans.hpp"

#include <algorithm>
#include <ctime>

#include "greenveil/base/error.hpp"
#include "greenveil/retiming/retime.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/survey/survey_file.hpp"

namespace greenveil {
namespace {

/// A data centre's survey may cover the whole town.
Survey part_for(const std::vector<Site>& corridor, const Site& site, const std::filesystem::path& file) {
  Survey survey = read_survey(file);
  const auto is_outside = [&](const std::string& id) {
    return std::ranges::count(corridor, id, &Site::id) == 0;
  };
  if (std::ranges::count(survey.signals, site.id, &SurveyedSignal::id) == 0)
    reject("{}: a survey of another network: it has no signal '{}'", file.string(), site.id);
  for (const Leg& leg : site.legs) {
    if (is_outside(leg.neighbour) &&
        std::ranges::count(survey.signals, leg.neighbour, &SurveyedSignal::id) > 0)
      reject("{}: it also has the neighbour '{}', which must be retimed with this one: give --corridor",
             file.string(), leg.neighbour);
  }
  std::erase_if(survey.signals, [&](const SurveyedSignal& signal) { return is_outside(signal.id); });
  return survey;
}

}  // namespace

std::vector<SurveyedPlan> surveyed_plans_of(const Site& site, const std::vector<Site>& corridor,
                                            const std::filesystem::path& survey_file) {
  const auto number = static_cast<size_t>(std::ranges::find(corridor, site) - corridor.begin());
  if (number == corridor.size())
    reject("the corridor does not list junction {} as its own file has it", site.id);
  const std::vector<PresentSignal> signals = present_signals_of(corridor);
  const Survey survey = matched_to(signals, part_for(corridor, site, survey_file), survey_file);
  std::vector<SurveyedPlan> plans;
  for (const RetimedPeriod& retimed : retime(signals, survey, measure(survey))) {
    const PlanTimes timing = retimed.signals[number].timing.value_or(signals[number].phasing->own_timing());
    Junction junction = junction_of(retimed_site(site, timing));
    junction.own_offset_s = timing.offset_s;
    plans.push_back(
        {survey.periods[plans.size()], std::move(junction), traffic_at(signals, number, retimed)});
  }
  return plans;
}

const SurveyedPlan* plan_at(const std::vector<SurveyedPlan>& plans, double unix_s) {
  if (plans.size() <= 1) return plans.empty() ? nullptr : &plans.front();
  const auto now = static_cast<std::time_t>(unix_s);
  std::tm local{};
  localtime_r(&now, &local);
  const int time_s = 3600 * local.tm_hour + 60 * local.tm_min + local.tm_sec;
  const auto found = std::ranges::find_if(plans, [&](const SurveyedPlan& plan) {
    return plan.period.from_s <= time_s && time_s < plan.period.to_s;
  });
  return found == plans.end() ? nullptr : &*found;
}

}  // namespace greenveil

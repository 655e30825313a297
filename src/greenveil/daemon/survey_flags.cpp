#include "greenveil/daemon/survey_flags.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/survey/window_questions.hpp"

namespace greenveil {

SurveyOptions SurveyFlags::for_sites(std::vector<Site> sites) const {
  SurveyOptions whole = options;
  if (plan.periods.empty()) {
    if (!needs_a_survey.empty()) reject("--{} goes with --survey", needs_a_survey);
    if (plan.weekends || options.replace) reject("--survey-weekends and --survey-replace go with --survey");
    return whole;
  }
  if (sites.empty())
    reject("--survey needs the junctions to survey: give --junction, with some for this instance");
  if (plan.epsilon > options.visit_epsilon)
    reject("survey-epsilon is {:g}, but a vehicle has only {:g} for a visit; see --visit-epsilon",
           plan.epsilon, options.visit_epsilon);
  whole.plan = plan;
  whole.plan->sites = std::move(sites);
  return whole;
}

void add_survey_flags(Command& command, SurveyFlags& flags) {
  const std::string section = "Surveys";
  SurveyPlan& plan = flags.plan;
  command.option(
      "survey", "PERIODS",
      "Survey the junctions in these periods of local time, like 07:00-09:00,16:00-18:00",
      [&](const std::string& text) { plan.periods = periods_from(text); }, section);
  const auto setting = [&](const std::string& name, const char* value_name, const char* help,
                           const Command::Take& take) {
    command.option(
        name, value_name, help,
        [&flags, name, take](const std::string& text) {
          flags.needs_a_survey = name;
          take(text);
        },
        section);
  };
  setting("survey-days", "N", "On so many weekdays (default 5)",
          count_into(plan.days, "survey-days", 1, kMaxWindowDays));
  setting("survey-from", "YYYY-MM-DD", "From this day (default: the first whose periods all lie ahead)",
          [&](const std::string& text) { plan.first_day = checked_date(text); });
  setting("survey-epsilon", "E", "The price of a report (default 1)",
          number_into(plan.epsilon, "survey-epsilon", kLeastEpsilon, kMostEpsilon));
  setting("survey-wait", "HOURS",
          "From the last period until it closes. Vehicles hold a report for up to 35 minutes, or until their "
          "next "
          "trip (default 24)",
          number_into(plan.wait_h, "survey-wait", 0.01, 240));
  setting("survey-clock", "unix|midnight",
          "What the plans' offsets count from: Unix time 0, as control does (the default), or local midnight",
          [&](const std::string& text) {
            plan.offsets_from_midnight = choice_among("survey-clock", text, {"unix", "midnight"}) == 1;
          });
  command.option(
      "visit-epsilon", "E",
      "What vehicles have for a visit. Live queries that do not fit beside a survey are refused (default 3)",
      number_into(flags.options.visit_epsilon, "visit-epsilon", kLeastEpsilon, 2 * kMostEpsilon), section);
  command.flag("survey-weekends", "Survey on Saturdays and Sundays too", plan.weekends);
  command.flag("survey-replace", "Give up an open survey of other settings, and all its reports",
               flags.options.replace);
  command.flag(
      "seal-late",
      "Release a survey that closed while it was down. Never give this with a restored or copied store",
      flags.options.seal_late);
  command.flag("store-moved",
               "Go on with the survey in a store from elsewhere, whose original will never run again",
               flags.options.store_moved);
  command.flag("partial", "With --show survey: print what has been released of an unfinished one",
               flags.partial);
}

}  // namespace greenveil

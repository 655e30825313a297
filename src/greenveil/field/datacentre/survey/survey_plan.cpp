#include "greenveil/field/datacentre/survey/survey_plan.hpp"

#include <algorithm>
#include <ctime>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/service/store_upkeep.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/survey/survey_file.hpp"
#include "greenveil/survey/window_questions.hpp"

namespace greenveil {
namespace {

std::optional<std::tm> parsed(const std::string& text, const char* layout) {
  std::tm parts{};
  const char* end = strptime(text.c_str(), layout, &parts);
  return end != nullptr && *end == '\0' ? std::optional(parts) : std::nullopt;
}

double seconds_from_midnight(const std::string& text) {
  if (text == "24:00") return kDayS;
  const std::optional<std::tm> time = parsed(text, "%H:%M");
  if (!time) reject("survey: '{}' is not a time like 07:30", printable(text));
  return 3600.0 * time->tm_hour + 60.0 * time->tm_min;
}

/// By the wall clock, so that a period keeps its hours when the clocks change. Brings `date` into range.
uint32_t local_time(std::tm& date, double from_midnight_s) {
  std::tm noon{.tm_hour = 12, .tm_mday = date.tm_mday, .tm_mon = date.tm_mon, .tm_year = date.tm_year};
  timegm(&noon);
  date = noon;
  std::tm parts = noon;
  const auto minutes = static_cast<int>(from_midnight_s / 60);
  parts.tm_hour = minutes / 60;
  parts.tm_min = minutes % 60;
  parts.tm_isdst = -1;
  return static_cast<uint32_t>(std::clamp<std::time_t>(std::mktime(&parts), 0, UINT32_MAX));
}

std::tm first_date(const SurveyPlan& plan, double now_s) {
  if (!plan.first_day.empty()) return parsed(checked_date(plan.first_day), "%Y-%m-%d").value();
  const auto now = static_cast<std::time_t>(now_s);
  std::tm date{};
  localtime_r(&now, &date);
  if (local_time(date, plan.periods.front().from_s) < now_s) ++date.tm_mday;
  return date;
}

/// By period.
std::vector<std::vector<WindowDay>> days_of(const SurveyPlan& plan, double now_s) {
  constexpr int kSunday = 0;
  constexpr int kSaturday = 6;
  std::vector<std::vector<WindowDay>> days(plan.periods.size());
  for (std::tm date = first_date(plan, now_s); days.front().size() < plan.days; ++date.tm_mday) {
    const uint32_t midnight_s = local_time(date, 0);
    if (!plan.weekends && (date.tm_wday == kSaturday || date.tm_wday == kSunday)) continue;
    for (size_t period = 0; period < days.size(); ++period) {
      days[period].push_back({local_time(date, plan.periods[period].from_s),
                              local_time(date, plan.periods[period].to_s),
                              plan.offsets_from_midnight ? midnight_s : 0});
    }
  }
  return days;
}

std::vector<SurveyedSignal> signals_of(const SurveyPlan& plan) {
  std::vector<SurveyedSignal> signals(plan.sites.size());
  std::ranges::transform(plan.sites, signals.begin(), [](const Site& site) { return prepare_survey(site); });
  join_up(signals);
  return signals;
}

}  // namespace

std::vector<Period> periods_from(const std::string& text) {
  std::vector<Period> periods;
  for (const std::string& piece : split(text, ",")) {
    const std::vector<std::string> ends = split(piece, "-");
    if (ends.size() != 2) reject("survey: '{}' is not a period like 07:00-09:00", printable(piece));
    const Period period{seconds_from_midnight(ends[0]), seconds_from_midnight(ends[1])};
    if (period.to_s <= period.from_s)
      reject("survey: {} must end after it begins; divide a period that spans midnight", piece);
    periods.push_back(period);
  }
  require_range("the number of a survey's periods", static_cast<double>(periods.size()), 1,
                kMostFieldPeriods);
  std::ranges::sort(periods, {}, &Period::from_s);
  const auto overlap = [](const Period& first, const Period& second) { return second.from_s < first.to_s; };
  if (std::ranges::adjacent_find(periods, overlap) != periods.end()) reject("survey: two periods overlap");
  return periods;
}

std::string checked_date(const std::string& text) {
  const std::optional<std::tm> date = parsed(text, "%Y-%m-%d");
  std::tm real = date.value_or(std::tm{});
  timegm(&real);
  if (!date || real.tm_mday != date->tm_mday)
    reject("survey-from: '{}' is not a date like 2027-03-01", printable(text));
  return text;
}

std::string settings_of(const SurveyPlan& plan) {
  Json json = {plan.days,    plan.first_day, plan.weekends,
               plan.epsilon, plan.wait_h,    plan.offsets_from_midnight};
  for (const Period& period : plan.periods) json.push_back({period.from_s, period.to_s});
  std::vector<SurveyedSignal> signals = signals_of(plan);
  std::ranges::sort(signals, {}, &SurveyedSignal::id);
  for (const SurveyedSignal& signal : signals) json.push_back({signal.id, to_json(signal.plan)});
  return to_hex(digest_of(bytes_of(to_text(json, -1))));
}

FieldSurvey lay_out(const SurveyPlan& plan, double now_s, Random& random) {
  if (plan.sites.empty()) reject("--survey needs the junctions to survey: give --junction");
  require_range("survey-days", static_cast<double>(plan.days), 1, kMaxWindowDays);
  const std::vector<std::vector<WindowDay>> days = days_of(plan, now_s);
  const uint32_t ends_s = days.back().back().to_s;
  const double closes_s = std::ceil(ends_s + 3600 * plan.wait_h);
  if (ends_s <= now_s) reject("the survey's last period ended at {}", time_text(ends_s));
  if (closes_s - now_s > two_server::kLongestWindowS)
    reject("a survey must close within {:g} days", two_server::kLongestWindowS / kDayS);

  FieldSurvey survey{settings_of(plan), days.front().front().from_s, static_cast<uint32_t>(closes_s),
                     plan.periods};
  for (SurveyedSignal& surveyed : signals_of(plan)) {
    const Site& site = plan.sites[survey.signals.size()];
    FieldSurvey::Signal signal{std::move(surveyed)};
    for (const SiteLink& link : links_of(site))
      signal.link_names.push_back(site.movements[link.movement].name);
    const Questionnaire& questionnaire = signal.surveyed.questionnaire;
    for (const std::vector<WindowDay>& its_days : days) {
      two_server::Window window{site.id,
                                {},
                                survey.closes_s,
                                to_micro(plan.epsilon),
                                questionnaire.cells(),
                                encode(WindowQuestions{questionnaire, its_days})};
      random.fill(window.id);
      validate(window);
      signal.windows.push_back({{std::move(window)}});
    }
    survey.signals.push_back(std::move(signal));
  }
  return survey;
}

}  // namespace greenveil

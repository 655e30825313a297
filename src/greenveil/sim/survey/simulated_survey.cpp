#include "greenveil/sim/survey/simulated_survey.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/base/error.hpp"
#include "greenveil/rounds/survey_rounds.hpp"
#include "greenveil/sim/field_conditions.hpp"
#include "greenveil/survey/survey_file.hpp"

namespace greenveil {
namespace {

constexpr double kMinuteS = 60;

std::vector<Period> periods_of(const std::vector<SurveyDay>& days, double period_s) {
  const double from_s = days.front().traffic.from_s;
  double span_s = kMinuteS;
  for (const SurveyDay& day : days) span_s = std::max(span_s, day.traffic.to_s - from_s);
  span_s = kMinuteS * std::round(span_s / kMinuteS);
  const auto count = static_cast<size_t>(std::max(1.0, std::round(span_s / period_s)));
  if (count > kMaxSurveyPeriods)
    reject("periods of {:g} minutes would be {}, but the limit is {}", period_s / kMinuteS, count,
           kMaxSurveyPeriods);
  std::vector<Period> periods;
  for (size_t period = 0; period < count; ++period) {
    const double start_s = from_s + period_s * static_cast<double>(period);
    periods.push_back({start_s, period + 1 == count ? from_s + span_s : start_s + period_s});
  }
  return periods;
}

LightsLog lights_in(const Period& period, const std::vector<SurveyDay>& days, size_t signal) {
  LightsLog lights;
  for (const SurveyDay& day : days) {
    const std::vector<LightsLog>& slices = day.signals[signal].lights;
    for (size_t slice = 0; slice < slices.size(); ++slice) {
      const double start_s = day.traffic.from_s + kLightsSliceS * static_cast<double>(slice);
      if (start_s >= period.from_s - kInstantS && start_s < period.to_s - kInstantS)
        lights.add(slices[slice]);
    }
  }
  return lights;
}

}  // namespace

size_t period_of(const std::vector<Period>& periods, double time_s) {
  const auto found = std::ranges::upper_bound(periods, time_s, {}, &Period::to_s);
  return std::min<size_t>(found - periods.begin(), periods.size() - 1);
}

std::vector<SurveyDay> simulate_days(const std::vector<PresentSignal>& signals, const SurveyDesign& design,
                                     size_t jobs, const Progress& progress) {
  Random seeds(design.run.seed, "days");
  std::vector<RunSettings> runs(design.days, design.run);
  for (RunSettings& day : runs) {
    day.seed = seeds.below(INT32_MAX);
    day.keep_sumo_outputs = false;
  }
  std::vector<SurveyDay> days(design.days);
  run_all(
      runs, jobs,
      [&](size_t day, const RunOutcome& outcome) { days[day] = survey_day_from(summary_of(outcome)); },
      progress,
      [&](const RunSettings& settings, const std::filesystem::path& scratch, const Progress& show) {
        DayWatcher watcher(signals, settings, design.with_truth);
        RunSettings own_plans = settings;
        own_plans.controller = kAsIs;
        (void)simulate(own_plans, scratch, show, &watcher);
        return Json{{"summary", to_json(watcher.day())}, {"trace", nullptr}};
      });
  return days;
}

Survey release_survey(const std::vector<PresentSignal>& signals, const std::vector<SurveyDay>& days,
                      const SurveyDesign& design) {
  const uint64_t seed = design.run.seed;
  Survey survey{design.epsilon, days.size(), periods_of(days, design.period_s)};
  SurveyRounds rounds({seed, "keys"}, {seed, "leader's noise"}, {seed, "helper's noise"});
  Random lots(seed, "lots");
  Random radio(seed, "radio");
  for (size_t number = 0; number < signals.size(); ++number) {
    SurveyedSignal& signal = survey.signals.emplace_back(signals[number].questions);
    std::vector<SurveyRounds::CellsByRound> cells(survey.periods.size(),
                                                  SurveyRounds::CellsByRound(days.size()));
    for (size_t day = 0; day < days.size(); ++day) {
      for (const Passage& passage : days[day].signals[number].connected) {
        const size_t cell = signal.questionnaire.cell_for(passage, lots);
        // One that misses an invitation takes the next, but a lost report is not sent again.
        if (design.run.conditions == Conditions::kField && draw_lost_message(1, radio)) continue;
        cells[period_of(survey.periods, passage.arrival_s)][day].push_back(cell);
      }
    }
    for (size_t index = 0; index < cells.size(); ++index) {
      const Period& period = survey.periods[index];
      Tally tally = design.run.skip_crypto
                        ? rounds.emulate(signal.questionnaire, design.epsilon, cells[index])
                        : rounds.run(signal.questionnaire, design.epsilon, cells[index]);
      tally.open_s = (period.to_s - period.from_s) * static_cast<double>(days.size());
      tally.lights = lights_in(period, days, number);
      signal.tallies.push_back(std::move(tally));
    }
  }
  return survey;
}

}  // namespace greenveil

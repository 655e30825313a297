#include "greenveil/study/survey/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/base/error.hpp"
#include "greenveil/study/survey/wording.hpp"

namespace greenveil {
namespace {

std::optional<size_t> period_like(const Period& period, const Survey& survey) {
  const auto overlap_s = [&](const Period& other) {
    return std::min(period.to_s, other.to_s) - std::max(period.from_s, other.from_s);
  };
  const auto best = std::ranges::max_element(survey.periods, {}, overlap_s);
  return overlap_s(*best) > 0 ? std::optional<size_t>(best - survey.periods.begin()) : std::nullopt;
}

const SurveyedSignal* same_signal(const SurveyedSignal& signal, const Survey& survey) {
  const auto found = std::ranges::find(survey.signals, signal.id, &SurveyedSignal::id);
  return found != survey.signals.end() && is_same_junction(*found, signal) ? &*found : nullptr;
}

/// The two surveys' errors are independent, and each side of an interval keeps its own width.
std::optional<Interval> change_of(const std::optional<Interval>& before,
                                  const std::optional<Interval>& after) {
  if (!before || !after) return std::nullopt;
  const double change = after->value - before->value;
  return Interval{change, change - std::hypot(after->value - after->low, before->high - before->value),
                  change + std::hypot(after->high - after->value, before->value - before->low)};
}

std::vector<std::string> delay_cells(std::string name, const std::optional<Interval>& before,
                                     const std::optional<Interval>& after) {
  const std::optional<Interval> change = change_of(before, after);
  const char* verdict = !change            ? ""
                        : change->high < 0 ? "better"
                        : change->low > 0  ? "worse"
                                           : "no clear change";
  return {std::move(name), with_interval(before), with_interval(after), with_interval(change), verdict};
}

}  // namespace

void require_comparable(const Survey& before, const Survey& after, const std::string& file) {
  if (std::ranges::none_of(after.signals,
                           [&](const SurveyedSignal& signal) { return same_signal(signal, before); }))
    reject("{}: a survey of another network: it has none of these signals", file);
  if (std::ranges::none_of(after.periods,
                           [&](const Period& period) { return period_like(period, before).has_value(); }))
    reject("{}: a survey of another time of day", file);
}

void add_comparison(ReportPage& page, const Survey& before, const Findings& after, size_t period) {
  const std::optional<size_t> earlier = period_like(after.survey.periods[period], before);
  if (!earlier) return;
  Rows signals = {{"Signal", "Delay before (s)", "After", "Change", ""}};
  Rows movements = {{"Signal and movement", "Delay before (s)", "After", "Change", "", "Change in stops",
                     "In arrivals on green", "In split failures"}};
  for (const size_t number : after.ranked_signals(period)) {
    const SurveyedSignal& signal = after.survey.signals[number];
    const SurveyedSignal* old = same_signal(signal, before);
    if (old == nullptr) continue;
    const SignalMeasures was = measure(*old, *earlier, before.epsilon);
    const SignalMeasures& is = after.measures[period][number];
    signals.push_back(delay_cells(signal.id, was.delay_s, is.delay_s));
    for (size_t index = 0; index < is.movements.size(); ++index) {
      const MovementMeasures& then = was.movements[index];
      const MovementMeasures& now = is.movements[index];
      if (!then.performance || !now.performance) continue;
      const auto change = [&](Interval Performance::*figure) {
        return change_of(then.figure(figure), now.figure(figure));
      };
      movements.push_back(delay_cells(signal.id + ": " + movement_label(signal.names[index]),
                                      then.performance->delay_s, now.performance->delay_s));
      movements.back().insert(movements.back().end(), {with_interval(change(&Performance::stops), 2),
                                                       as_percent(change(&Performance::arrivals_on_green)),
                                                       as_percent(change(&Performance::split_failures))});
    }
  }
  page.heading("Before against after", 3);
  page.paragraph(
      "A change is clear where its interval leaves out zero. Traffic may have changed as well as the plans. "
      "Movements with too few vehicles in either survey are left out.");
  page.table(signals);
  page.table(movements);
}

}  // namespace greenveil

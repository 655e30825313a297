#include "greenveil/study/survey/survey_report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/study/survey/comparison.hpp"
#include "greenveil/study/survey/diagrams.hpp"
#include "greenveil/study/survey/sheets.hpp"
#include "greenveil/study/survey/wording.hpp"

namespace greenveil {
namespace {

/// In all periods together. A browser slows down beyond a few hundred charts.
constexpr size_t kMostCharted = 48;
constexpr size_t kMostArterials = 6;

ReportPage first_screen(const std::string& title, const Findings& findings) {
  const auto best =
      std::ranges::max_element(findings.retimed, {}, [](const RetimedPeriod& one) { return one.gain.value; });
  ReportPage page(title, outlook(findings, best - findings.retimed.begin()));
  page.paragraph(
      fmt::format("From a survey of {} day{} at epsilon {:g}: each connected vehicle marked one cell of a "
                  "histogram, and only noisy sums were "
                  "kept. Brackets hold 90% intervals, which cover both who happened to be connected and the "
                  "privacy noise.",
                  findings.survey.days, findings.survey.days == 1 ? "" : "s", findings.survey.epsilon));
  return page;
}

void add_overview(ReportPage& page, const Findings& findings, size_t period) {
  page.heading(findings.period_name(period));
  page.paragraph(fmt::format("{}Of all vehicles, {} per cent seem to be connected.",
                             findings.retimed.size() > 1 ? outlook(findings, period) + " " : "",
                             with_interval(findings.retimed[period].penetration.times(100), 1)));
  page.table(ranking_rows(findings, period));
}

void add_time_space(ReportPage& page, const Findings& findings, size_t period, bool with_new_plans) {
  std::vector<RunningPlan> present;
  std::vector<RunningPlan> proposed;
  for (size_t signal = 0; signal < findings.network.signals.size(); ++signal) {
    const PresentSignal& now = findings.network.signals[signal];
    const std::optional<PlanTimes>& timing = findings.retimed[period].signals[signal].timing;
    present.push_back(now.questions.plan);
    proposed.push_back(timing ? now.phasing->plan_with(*timing) : now.questions.plan);
  }
  std::vector<Arterial> arterials = arterials_of(findings.survey);
  arterials.resize(std::min(arterials.size(), kMostArterials));
  for (const Arterial& arterial : arterials) {
    std::vector<std::string> places;
    places.reserve(arterial.stops.size());
    for (const Arterial::Stop& stop : arterial.stops)
      places.push_back(
          fmt::format("signal {} at {:.0f} m", findings.survey.signals[stop.signal].id, stop.position_m));
    page.heading(fmt::format("Time-space diagram of {} signals", places.size()), 3);
    page.paragraph("From the bottom: " + join(places, ", ") +
                   ". Actuated greens are drawn at their longest.");
    page.charts({time_space_chart("Present plans", arterial, findings.survey, present)});
    if (with_new_plans) page.charts({time_space_chart("New plans", arterial, findings.survey, proposed)});
  }
}

Rows performance_rows(const Findings& findings, size_t period, size_t signal) {
  Rows rows = {{"Movement", "Volume (veh/h)", "Control delay (s)", "Level of service", "Stops",
                "Arrivals on green", "Split failures", "Downstream blockage"}};
  const std::vector<MovementMeasures>& movements = findings.measures[period][signal].movements;
  for (size_t index = 0; index < movements.size(); ++index) {
    const MovementMeasures& movement = movements[index];
    rows.push_back({movement_label(findings.survey.signals[signal].names[index]),
                    with_interval(findings.retimed[period].signals[signal].movements[index].volume_vph),
                    with_interval(movement.figure(&Performance::delay_s))});
    if (!movement.performance) continue;
    const Performance& found = *movement.performance;
    rows.back().insert(rows.back().end(), {levels_of_service(found.delay_s), with_interval(found.stops, 2),
                                           as_percent(found.arrivals_on_green),
                                           as_percent(found.split_failures), as_percent(movement.blocked)});
  }
  return rows;
}

Rows model_rows(const Findings& findings, size_t period, size_t signal) {
  Rows rows = {{"Movement", "Volume (veh/h)", "Discharge of a lane (veh/h)", "Volume over capacity now"}};
  const std::vector<FittedMovement>& movements = findings.retimed[period].signals[signal].movements;
  for (size_t index = 0; index < movements.size(); ++index) {
    const bool heard = findings.measures[period][signal].movements[index].performance.has_value();
    rows.push_back({movement_label(findings.survey.signals[signal].names[index]),
                    with_interval(movements[index].volume_vph),
                    heard ? with_interval(movements[index].saturation_flow_vph) : kTooFew,
                    with_interval(movements[index].saturation, 2)});
  }
  return rows;
}

void add_performance(ReportPage& page, const Findings& findings, size_t period, size_t signal, bool charted) {
  page.heading("Signal " + findings.survey.signals[signal].id, 3);
  page.table(performance_rows(findings, period, signal));
  if (!charted) return;
  const std::vector<Json> charts = arrival_charts(findings, period, signal);
  if (!charts.empty()) return page.charts(charts);
  page.paragraph(findings.survey.signals[signal].questionnaire.cycle_s > 0
                     ? fmt::format("Arrivals over the cycle: {}.", kTooFew)
                     : "It keeps no cycle, so there are no arrivals over one.");
}

void add_timing(ReportPage& page, const Findings& findings, size_t period, size_t number) {
  const PresentSignal& signal = findings.network.signals[number];
  const std::optional<PlanTimes>& timing = findings.retimed[period].signals[number].timing;
  if (!timing) return;
  page.heading("Signal " + signal.questions.id, 3);
  const double cycle_s = signal.phasing->plan_with(*timing).cycle_s();
  page.paragraph(timing->offset_s
                     ? fmt::format("Cycle {:g} s. Offset {:g} s, to the start of the first barrier.", cycle_s,
                                   *timing->offset_s)
                     : "It runs free, so these greens are its maximums.");
  page.table(timing_rows(findings, period, number));
  page.table(model_rows(findings, period, number));
}

}  // namespace

std::string performance_report(const Findings& findings, const Survey* before) {
  ReportPage page = first_screen("Signal performance", findings);
  for (size_t period = 0; period < findings.retimed.size(); ++period) {
    add_overview(page, findings, period);
    if (before != nullptr) add_comparison(page, *before, findings, period);
    if (period == 0) add_time_space(page, findings, period, false);
    size_t rank = 0;
    for (const size_t signal : findings.ranked_signals(period))
      add_performance(page, findings, period, signal, rank++ * findings.retimed.size() < kMostCharted);
  }
  page.heading("How to read it");
  page.table(
      {{"Figure", "Meaning"},
       {"Control delay",
        "Time lost from the edge of the zone, or the signal before, until the way is clear beyond the line"},
       {"Level of service", "A to 10 s of delay, B to 20, C to 35, D to 55, E to 80, and F beyond"},
       {"Arrivals on green", "The share who pass without a stop"},
       {"Split failures", "The share who stop twice or more"},
       {"Downstream blockage", "The share who stand for 5 s or more just beyond the junction"},
       {"Volume",
        "Connected vehicles over the share that seems connected, which comes from how far back queues reach"},
       {"To gain", "What retiming would save at that signal, with all the new plans running"}});
  return page.html();
}

std::string retiming_report(const Findings& findings) {
  ReportPage page = first_screen("Retiming", findings);
  page.paragraph(
      "Minimum greens, clearances, pedestrian times and the order of phases are kept. The gain is a model's, "
      "and its "
      "interval allows for that model's error. Survey the new plans to measure it.");
  for (size_t period = 0; period < findings.retimed.size(); ++period) {
    add_overview(page, findings, period);
    add_time_space(page, findings, period, true);
    for (const size_t signal : findings.ranked_signals(period)) add_timing(page, findings, period, signal);
  }
  return page.html();
}

}  // namespace greenveil

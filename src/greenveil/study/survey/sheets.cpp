#include "greenveil/study/survey/sheets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/study/results_csv.hpp"
#include "greenveil/study/survey/wording.hpp"

namespace greenveil {
namespace {

constexpr int kSheetVersion = 1;

double rounded(double value) { return std::round(1000 * value) / 1000 + 0.0; }

void add_figure(Json& row, const std::string& name, const std::optional<Interval>& figure) {
  row[name] = figure ? Json(rounded(figure->value)) : Json();
  row[name + "_low"] = figure ? Json(rounded(figure->low)) : Json();
  row[name + "_high"] = figure ? Json(rounded(figure->high)) : Json();
}

/// One phase under one timing.
struct Slot {
  size_t barrier = 0;
  size_t ring = 0;
  double start_s = 0;  ///< Of its green, from the first barrier.
  double green_s = 0;  ///< With the time that it rests for the other ring.
};

std::vector<Slot> slots_of(const Junction& junction, const PlanTimes& timing) {
  std::vector<Slot> slots(junction.phases.size());
  double barrier_s = 0;
  for (size_t group = 0; group < junction.groups.size(); ++group) {
    const std::vector<std::vector<size_t>>& rings = junction.groups[group].rings;
    std::vector<double> ends_s(rings.size(), barrier_s);
    for (size_t ring = 0; ring < rings.size(); ++ring) {
      for (const size_t phase : rings[ring]) {
        slots[phase] = {group + 1, ring + 1, ends_s[ring], timing.green_s[phase]};
        ends_s[ring] += timing.green_s[phase] + duration_s(junction.phases[phase].change);
      }
    }
    barrier_s = std::ranges::max(ends_s);
    for (size_t ring = 0; ring < rings.size(); ++ring) {
      if (!rings[ring].empty()) slots[rings[ring].back()].green_s += barrier_s - ends_s[ring];
    }
  }
  return slots;
}

std::string served_by(const Phase& phase, const SurveyedSignal& signal) {
  std::vector<std::string> served;
  for (size_t movement = 0; movement < signal.names.size(); ++movement) {
    const MovementName& name = signal.names[movement];
    if (is_protected(phase.state[signal.questionnaire.movements[movement].links.front()]))
      served.push_back(name.from + " " + turn_name(name.turn));
  }
  return join(served, "; ");
}

void add_timing_rows(Json& row, const std::string& prefix, const Phasing& phasing, const PlanTimes& timing,
                     size_t phase) {
  const Slot slot = slots_of(phasing.junction, timing)[phase];
  const double cycle_s = phasing.plan_with(timing).cycle_s();
  row[prefix + "green_s"] = rounded(slot.green_s);
  row[prefix + "split_s"] = rounded(slot.green_s + duration_s(phasing.junction.phases[phase].change));
  row[prefix + "green_starts_s"] =
      timing.offset_s ? Json(rounded(std::fmod(*timing.offset_s + slot.start_s, cycle_s))) : Json();
  row[prefix + "cycle_s"] = rounded(cycle_s);
  row[prefix + "offset_s"] = timing.offset_s ? Json(rounded(*timing.offset_s)) : Json();
}

/// A signal that cannot be retimed has one row, with only the reason.
std::vector<Json> timing_entries(const Findings& findings, size_t period, size_t number) {
  const PresentSignal& signal = findings.network.signals[number];
  const RetimedSignal& retimed = findings.retimed[period].signals[number];
  Json blank = {{"period", findings.period_name(period)}, {"signal", signal.questions.id}};
  for (const char* key : {"phase", "barrier", "ring", "serves", "least_green_s", "change_s"})
    blank[key] = nullptr;
  for (const std::string prefix : {"present_", ""}) {
    for (const char* key : {"green_s", "split_s", "green_starts_s", "cycle_s", "offset_s"})
      blank[prefix + key] = nullptr;
  }
  blank.update({{"retimed", retimed.timing.has_value()},
                {"reason", retimed.why_left_alone},
                {"format_version", kSheetVersion}});
  if (!signal.phasing) return {blank};
  const Phasing& phasing = *signal.phasing;
  const std::vector<Slot> slots = slots_of(phasing.junction, phasing.own_timing());
  std::vector<Json> rows(slots.size(), blank);
  for (size_t index = 0; index < slots.size(); ++index) {
    const Phase& phase = phasing.junction.phases[index];
    rows[index].update({{"phase", phase.name},
                        {"barrier", slots[index].barrier},
                        {"ring", slots[index].ring},
                        {"serves", served_by(phase, signal.questions)},
                        {"least_green_s", rounded(phasing.shortest_s[index])},
                        {"change_s", rounded(duration_s(phase.change))}});
    add_timing_rows(rows[index], "present_", phasing, phasing.own_timing(), index);
    add_timing_rows(rows[index], "", phasing, retimed.timing.value_or(phasing.own_timing()), index);
  }
  return rows;
}

std::string number_text(const Json& value) {
  return value.is_null() ? "" : fmt::format("{:g}", value.get<double>());
}

}  // namespace

std::string movements_csv(const Findings& findings) {
  std::vector<Json> rows;
  for (size_t period = 0; period < findings.measures.size(); ++period) {
    for (size_t number = 0; number < findings.survey.signals.size(); ++number) {
      const SurveyedSignal& signal = findings.survey.signals[number];
      for (size_t movement = 0; movement < signal.names.size(); ++movement) {
        const MovementMeasures& measures = findings.measures[period][number].movements[movement];
        const FittedMovement& fitted = findings.retimed[period].signals[number].movements[movement];
        const MovementName& name = signal.names[movement];
        Json& row = rows.emplace_back(Json{{"period", findings.period_name(period)},
                                           {"signal", signal.id},
                                           {"from", name.from},
                                           {"to", name.to},
                                           {"turn", turn_name(name.turn)}});
        add_figure(row, "connected_vehicles", measures.connected);
        add_figure(row, "volume_vph", fitted.volume_vph);
        add_figure(row, "delay_s", measures.figure(&Performance::delay_s));
        row["level_of_service"] = measures.performance
                                      ? std::string(1, level_of_service(measures.performance->delay_s.value))
                                      : kTooFew;
        add_figure(row, "stops", measures.figure(&Performance::stops));
        add_figure(row, "arrivals_on_green", measures.figure(&Performance::arrivals_on_green));
        add_figure(row, "split_failures", measures.figure(&Performance::split_failures));
        add_figure(row, "downstream_blockage", measures.blocked);
        add_figure(row, "saturation_flow_vph",
                   measures.performance ? std::optional(fitted.saturation_flow_vph) : std::nullopt);
        add_figure(row, "volume_over_capacity",
                   measures.performance ? std::optional(fitted.saturation) : std::nullopt);
        row["format_version"] = kSheetVersion;
      }
    }
  }
  return csv_of(rows);
}

std::string timing_csv(const Findings& findings) {
  std::vector<Json> rows;
  for (size_t period = 0; period < findings.retimed.size(); ++period) {
    for (size_t signal = 0; signal < findings.network.signals.size(); ++signal)
      std::ranges::move(timing_entries(findings, period, signal), std::back_inserter(rows));
  }
  return csv_of(rows);
}

Rows timing_rows(const Findings& findings, size_t period, size_t signal) {
  Rows rows = {{"Phase", "Ring", "Serves", "Least green (s)", "Yellow and red (s)", "Split now (s)",
                "New split (s)", "New green (s)", "Green starts at (s)"}};
  for (const Json& entry : timing_entries(findings, period, signal)) {
    if (entry["phase"].is_null()) continue;
    rows.push_back({entry["phase"], number_text(entry["ring"]), entry["serves"]});
    for (const char* key :
         {"least_green_s", "change_s", "present_split_s", "split_s", "green_s", "green_starts_s"})
      rows.back().push_back(number_text(entry[key]));
  }
  return rows;
}

Rows ranking_rows(const Findings& findings, size_t period) {
  Rows rows = {
      {"Signal", "Vehicles heard", "Delay (s)", "Level of service", "To gain (veh-h an hour)", "Plan"}};
  for (const size_t number : findings.ranked_signals(period)) {
    const PresentSignal& signal = findings.network.signals[number];
    const RetimedSignal& retimed = findings.retimed[period].signals[number];
    const std::optional<Interval>& delay_s = findings.measures[period][number].delay_s;
    rows.push_back({printable(signal.questions.id),
                    std::to_string(findings.survey.signals[number].tallies[period].vehicles),
                    with_interval(delay_s), levels_of_service(delay_s),
                    retimed.timing ? with_interval(retimed.gain, 1) : "",
                    retimed.timing ? fmt::format("Retime: cycle {:g} s, now {:g} s",
                                                 signal.phasing->plan_with(*retimed.timing).cycle_s(),
                                                 signal.questions.plan.cycle_s())
                                   : "Leave alone: " + retimed.why_left_alone});
  }
  return rows;
}

std::string outlook(const Findings& findings, size_t period) {
  const RetimedPeriod& retimed = findings.retimed[period];
  const auto changed =
      std::ranges::count_if(retimed.signals, [](const RetimedSignal& one) { return one.timing.has_value(); });
  if (changed == 0)
    return fmt::format("From {}, the survey gives no reason to change any plan.",
                       findings.period_name(period));
  return fmt::format(
      "From {}, retiming {} of {} signal{} should save {} of the delay at signals, or {} vehicle-hours an "
      "hour.",
      findings.period_name(period), changed, retimed.signals.size(), retimed.signals.size() == 1 ? "" : "s",
      as_percent(retimed.gain_share), with_interval(retimed.gain, 1));
}

}  // namespace greenveil

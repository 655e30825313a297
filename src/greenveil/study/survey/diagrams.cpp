#include "greenveil/study/survey/diagrams.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/study/report/charts.hpp"

namespace greenveil {
namespace {

constexpr const char* kGreen = "#00875f";
constexpr const char* kLightGreen = "#7fcfae";
constexpr const char* kRed = "#eec3bd";
constexpr const char* kBlue = "#0072b2";
constexpr const char* kGrey = "#9aa0a6";
constexpr size_t kLongestLabel = 28;

/// When any of these links is green, from time 0 until `end_s`.
std::vector<Period> greens_of(const RunningPlan& plan, const std::vector<uint16_t>& links, double end_s) {
  constexpr size_t kMostGreens = 200;
  std::vector<Period> greens;
  const double cycle_s = plan.cycle_s();
  double time_s = std::fmod(plan.offset_s.value_or(0), cycle_s) - cycle_s;
  while (time_s < end_s && greens.size() < kMostGreens && cycle_s >= 1) {
    for (const PlanStage& stage : plan.stages) {
      const Period shown{std::max(0.0, time_s), std::min(end_s, time_s + stage.duration_s)};
      time_s += stage.duration_s;
      if (shown.from_s >= shown.to_s ||
          std::ranges::none_of(links, [&](uint16_t link) { return is_green(stage.state[link]); }))
        continue;
      if (greens.empty() || greens.back().to_s < shown.from_s - kInstantS) greens.push_back(shown);
      greens.back().to_s = shown.to_s;
    }
  }
  return greens;
}

void add_lights(Strokes& red, Strokes& green, const std::vector<Period>& greens, double end_s,
                double height) {
  red.segments.push_back({0, height, end_s, height});
  for (const Period& shown : greens) green.segments.push_back({shown.from_s, height, shown.to_s, height});
}

struct Place {
  size_t signal = 0;
  size_t movement = 0;

  auto operator<=>(const Place&) const = default;
};

/// The through movement at the next signal, with the way there.
std::optional<std::pair<Place, SurveyedSignal::Onward>> next_of(const Survey& survey, Place place) {
  const std::vector<SurveyedSignal::Onward>& ways = survey.signals[place.signal].onward;
  const auto way = std::ranges::find(ways, place.movement, &SurveyedSignal::Onward::movement);
  if (way == ways.end()) return std::nullopt;
  const auto next = std::ranges::find(survey.signals, way->signal, &SurveyedSignal::id);
  if (next == survey.signals.end()) return std::nullopt;
  const auto through = std::ranges::find_if(
      next->names, [&](const MovementName& name) { return name.from == way->approach && name.turn == 's'; });
  if (through == next->names.end()) return std::nullopt;
  return {{{static_cast<size_t>(next - survey.signals.begin()),
            static_cast<size_t>(through - next->names.begin())},
           *way}};
}

Arterial arterial_from(const Survey& survey, Place place) {
  Arterial arterial{{{place.signal, place.movement}}};
  while (const auto next = next_of(survey, place)) {
    place = next->first;
    if (std::ranges::count(arterial.stops, place.signal, &Arterial::Stop::signal) > 0) break;
    const Arterial::Stop last = arterial.stops.back();
    arterial.stops.push_back({place.signal, place.movement, std::nullopt,
                              last.position_m + next->second.distance_m,
                              last.travel_s + next->second.travel_s});
  }
  return arterial;
}

void find_opposites(const Survey& survey, Arterial& arterial) {
  for (size_t index = 1; index < arterial.stops.size(); ++index) {
    Arterial::Stop& stop = arterial.stops[index];
    const std::vector<MovementName>& names = survey.signals[stop.signal].names;
    for (size_t movement = 0; movement < names.size(); ++movement) {
      const auto next = names[movement].turn == 's' ? next_of(survey, {stop.signal, movement}) : std::nullopt;
      if (!next || next->first.signal != arterial.stops[index - 1].signal) continue;
      stop.opposite = movement;
      arterial.stops[index - 1].opposite = next->first.movement;
    }
  }
}

}  // namespace

std::vector<Json> arrival_charts(const Findings& findings, size_t period, size_t number) {
  const SurveyedSignal& signal = findings.survey.signals[number];
  const SignalMeasures& measures = findings.measures[period][number];
  const std::vector<Questionnaire::Movement>& movements = signal.questionnaire.movements;
  const double cycle_s = signal.questionnaire.cycle_s;
  std::vector<Json> charts;
  for (size_t approach = 0; approach < measures.arrivals.size(); ++approach) {
    if (!measures.arrivals[approach]) continue;
    std::optional<size_t> busiest;
    for (size_t movement = 0; movement < movements.size(); ++movement) {
      if (movements[movement].approach == approach &&
          (!busiest ||
           measures.movements[movement].connected.value > measures.movements[*busiest].connected.value))
        busiest = movement;
    }
    if (!busiest) continue;
    Strokes shares{"Arrivals", kBlue, 3};
    Strokes intervals{"90% interval", kGrey, 1};
    for (size_t bin = 0; bin < kArrivalBins; ++bin) {
      const Interval share = (*measures.arrivals[approach])[bin].times(100);
      const auto at = [&](double part) { return (static_cast<double>(bin) + part) * cycle_s / kArrivalBins; };
      shares.segments.push_back({at(0), share.value, at(1), share.value});
      intervals.segments.push_back({at(0.5), share.low, at(0.5), share.high});
    }
    Strokes green{"Green", kGreen, 8};
    Strokes red{"", kRed, 8};
    add_lights(red, green, greens_of(signal.plan, movements[*busiest].links, cycle_s), cycle_s, 0);
    charts.push_back(strokes_chart({"Arrivals from " + signal.names[*busiest].from.substr(0, kLongestLabel),
                                    "Time in the cycle (s)",
                                    "% of arrivals",
                                    {shares, intervals, green, red},
                                    cycle_s}));
  }
  return charts;
}

std::vector<Arterial> arterials_of(const Survey& survey) {
  std::vector<Arterial> all;
  for (size_t signal = 0; signal < survey.signals.size(); ++signal) {
    for (size_t movement = 0; movement < survey.signals[signal].names.size(); ++movement) {
      if (survey.signals[signal].names[movement].turn == 's')
        all.push_back(arterial_from(survey, {signal, movement}));
    }
  }
  std::ranges::stable_sort(all, std::greater(),
                           [](const Arterial& arterial) { return arterial.stops.size(); });
  std::vector<Arterial> distinct;
  std::set<Place> shown;
  for (Arterial& arterial : all) {
    const auto is_shown = [&](const Arterial::Stop& stop) {
      return shown.contains({stop.signal, stop.movement});
    };
    if (arterial.stops.size() < 2 || std::ranges::any_of(arterial.stops, is_shown)) continue;
    find_opposites(survey, arterial);
    for (const Arterial::Stop& stop : arterial.stops)
      shown.insert({{stop.signal, stop.movement}, {stop.signal, stop.opposite.value_or(stop.movement)}});
    distinct.push_back(std::move(arterial));
  }
  return distinct;
}

Json time_space_chart(const std::string& title, const Arterial& arterial, const Survey& survey,
                      const std::vector<RunningPlan>& plans) {
  constexpr double kLongestCycleS = 300;
  const Arterial::Stop& first = arterial.stops.front();
  const Arterial::Stop& last = arterial.stops.back();
  double cycle_s = 0;
  for (const Arterial::Stop& stop : arterial.stops) cycle_s = std::max(cycle_s, plans[stop.signal].cycle_s());
  const double end_s = 30 * std::ceil((2 * std::min(cycle_s, kLongestCycleS) + last.travel_s) / 30);
  const auto greens = [&](size_t signal, size_t movement) {
    return greens_of(plans[signal], survey.signals[signal].questionnaire.movements[movement].links, end_s);
  };
  Strokes upward{"Green, driving up", kGreen, 5};
  Strokes downward{"Green, driving down", kLightGreen, 5};
  Strokes red{"", kRed, 5};
  Strokes free{"Keeps no cycle", kGrey, 2};
  Strokes driven{"At the speed limit", kBlue, 1};
  const double apart_m = last.position_m / 110;
  for (const Arterial::Stop& stop : arterial.stops) {
    if (!plans[stop.signal].offset_s) {
      free.segments.push_back({0, stop.position_m, end_s, stop.position_m});
      continue;
    }
    add_lights(red, upward, greens(stop.signal, stop.movement), end_s, stop.position_m - apart_m);
    if (stop.opposite)
      add_lights(red, downward, greens(stop.signal, *stop.opposite), end_s, stop.position_m + apart_m);
  }
  const auto drive = [&](const Arterial::Stop& from, size_t movement, const Arterial::Stop& to) {
    for (const Period& green :
         plans[from.signal].offset_s ? greens(from.signal, movement) : std::vector<Period>()) {
      if (green.from_s > 0)
        driven.segments.push_back(
            {green.from_s, from.position_m, green.from_s + last.travel_s, to.position_m});
    }
  };
  drive(first, first.movement, last);
  if (last.opposite) drive(last, *last.opposite, first);
  return strokes_chart(
      {title, "Time (s)", "Distance (m)", {driven, upward, downward, free, red}, end_s, 1100});
}

}  // namespace greenveil

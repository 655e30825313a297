#include "greenveil/retiming/layout.hpp"

#include <algorithm>
#include <map>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {
namespace {

/// Of the way from one stop line to the next, what lies inside the junction.
constexpr double kJunctionM = 12;
/// At a crossing of which only the network is known.
constexpr double kUsualWalkersPerHour = 30;

/// Vehicles a second from a long queue. Each takes a reaction time, and the time to move up by one place.
double saturation_flow_of(const Link& link, char turn, bool keeps_left) {
  const auto usual_mps = [&] { return turn == 't' ? 5 : turn == (keeps_left ? 'l' : 'r') ? 7.5 : 10.0; };
  const double inside_mps = link.inside_speed_mps > 0 ? link.inside_speed_mps
                            : turn == 's'             ? link.speed_limit_mps
                                                      : usual_mps();
  const double on_the_road_s = 1.12 + 11.3 / std::clamp(link.speed_limit_mps, 5.0, 20.0);
  return 1 / std::max(on_the_road_s, 1.15 + 9.4 / std::max(4.0, inside_mps));
}

void add_once(std::vector<size_t>& items, size_t item) {
  if (std::ranges::count(items, item) == 0) items.push_back(item);
}

void add_bay(const PresentSignal& signal, const Narrowing& narrowing, std::string_view turns, double length_m,
             Layout& layout) {
  const std::vector<MovementName>& names = signal.questions.names;
  Layout::Bay bay{.lanes_upstream = narrowing.lanes, .length_m = length_m};
  for (size_t lane = 0; lane < layout.lanes.size(); ++lane) {
    if (names[layout.lanes[lane].front()].from != narrowing.approach) continue;
    const bool in_bay = std::ranges::all_of(layout.lanes[lane], [&](size_t movement) {
      return turns.find(names[movement].turn) != std::string_view::npos;
    });
    (in_bay ? bay.lanes : bay.other_lanes).push_back(lane);
  }
  if (length_m > 0 && !bay.lanes.empty() && !bay.other_lanes.empty()) layout.bays.push_back(std::move(bay));
}

Layout layout_of(const PresentSignal& signal) {
  const Questionnaire& questions = signal.questions.questionnaire;
  Layout layout{.approaches = std::vector<Layout::Approach>(questions.approaches)};
  std::map<std::string, size_t> lanes;
  for (const Questionnaire::Movement& asked : questions.movements) {
    const size_t number = layout.movements.size();
    Layout::Movement& movement = layout.movements.emplace_back(Layout::Movement{asked.approach, asked.links});
    movement.turns = signal.questions.names[number].turn != 's';
    movement.saturation_flow = saturation_flow_of(signal.links[asked.links.front()],
                                                  signal.questions.names[number].turn, signal.keeps_left);
    // The faster a queue leaves in the end, the longer it takes to get there.
    movement.slow_start_s = 15 * (movement.saturation_flow - 0.455);
    for (const uint16_t link : asked.links) {
      for (const std::string& name : signal.links[link].lanes) {
        const size_t lane = lanes.emplace(name, lanes.size()).first->second;
        layout.lanes.resize(lanes.size());
        add_once(layout.lanes[lane], number);
        add_once(movement.lanes, lane);
      }
      for (const size_t other : signal.links[link].foes) {
        const std::optional<size_t> foe = questions.movement_of(static_cast<uint16_t>(other));
        if (foe && questions.movements[*foe].approach != asked.approach) add_once(movement.foes, *foe);
      }
    }
  }
  for (size_t link = 0; link < signal.links.size(); ++link) {
    const double walkers =
        signal.walkers_per_hour.empty() ? kUsualWalkersPerHour : signal.walkers_per_hour[link];
    if (signal.links[link].crossing) layout.crossings.push_back({link, walkers / 3600});
  }
  for (const Narrowing& narrowing : signal.narrowings) {
    // The bay across traffic comes first on either side, since the model fills them in turn.
    const bool left = narrowing.keeps_left;
    add_bay(signal, narrowing, left ? "rRtT" : "lLt", left ? narrowing.right_bay_m : narrowing.left_bay_m,
            layout);
    add_bay(signal, narrowing, left ? "lL" : "rR", left ? narrowing.left_bay_m : narrowing.right_bay_m,
            layout);
  }
  return layout;
}

Way way_of(char aspect) {
  if (is_green(aspect)) return is_protected(aspect) ? Way::kGo : Way::kYield;
  return is_yellow(aspect) ? Way::kYellow : aspect == 's' ? Way::kTurnOnRed : Way::kStop;
}

}  // namespace

std::vector<Layout> layouts_of(const std::vector<PresentSignal>& signals) {
  std::vector<Layout> layouts;
  std::map<std::string, size_t> numbers;
  for (const PresentSignal& signal : signals) {
    numbers[signal.questions.id] = layouts.size();
    layouts.push_back(layout_of(signal));
  }
  for (size_t from = 0; from < signals.size(); ++from) {
    for (const SurveyedSignal::Onward& onward : signals[from].questions.onward) {
      const auto to = numbers.find(onward.signal);
      if (to == numbers.end() || to->second == from) continue;
      const std::vector<MovementName>& names = signals[to->second].questions.names;
      const auto entry = std::ranges::find(names, onward.approach, &MovementName::from);
      if (entry == names.end()) continue;
      Layout& layout = layouts[to->second];
      Layout::Approach& approach = layout.approaches[layout.movements[entry - names.begin()].approach];
      approach.feeders.push_back({from, onward.movement, onward.travel_s});
      approach.room_m = std::min(approach.room_m, std::max(0.0, onward.distance_m - kJunctionM));
      add_once(layouts[from].downstream, to->second);
    }
  }
  return layouts;
}

Schedule::Schedule(const RunningPlan& plan, const Layout& layout)
    : offset_s(plan.offset_s), cycle_s(plan.cycle_s()), actuated(plan.actuated) {
  for (const PlanStage& stage : plan.stages) {
    if (stage.anchor) anchor = longest_s.size();
    longest_s.push_back(stage.duration_s);
    least_s.push_back(std::min(stage.least_s, stage.duration_s));
  }
  for (const Layout::Crossing& crossing : layout.crossings) {
    std::vector<bool>& shown = walks.emplace_back();
    for (const PlanStage& stage : plan.stages) shown.push_back(is_green(stage.state[crossing.link]));
  }
  for (const Layout::Movement& movement : layout.movements) {
    for (const PlanStage& stage : plan.stages) {
      Way best = Way::kStop;
      for (const uint16_t link : movement.links) best = std::max(best, way_of(stage.state[link]));
      ways.push_back(best);
    }
  }
}

}  // namespace greenveil

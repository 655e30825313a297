#include "greenveil/survey/survey.hpp"

#include <algorithm>
#include <map>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

bool shows_green(std::string_view state, const std::vector<uint16_t>& links) {
  return std::ranges::any_of(links,
                             [&](uint16_t link) { return link < state.size() && is_green(state[link]); });
}

template <typename Item>
size_t place_in(std::vector<Item>& items, const Item& item) {
  const auto place = static_cast<size_t>(std::ranges::find(items, item) - items.begin());
  if (place == items.size()) items.push_back(item);
  return place;
}

}  // namespace

void LightsLog::add(const Questionnaire& questionnaire, std::string_view before, std::string_view state,
                    double seconds) {
  watched_s += seconds;
  green_s.resize(questionnaire.movements.size());
  greens.resize(green_s.size());
  for (size_t movement = 0; movement < green_s.size(); ++movement) {
    const std::vector<uint16_t>& links = questionnaire.movements[movement].links;
    if (!shows_green(state, links)) continue;
    green_s[movement] += seconds;
    if (!before.empty() && !shows_green(before, links)) ++greens[movement];
  }
}

void LightsLog::add(const LightsLog& other) {
  watched_s += other.watched_s;
  green_s.resize(std::max(green_s.size(), other.green_s.size()));
  greens.resize(green_s.size());
  for (size_t movement = 0; movement < other.green_s.size(); ++movement) {
    green_s[movement] += other.green_s[movement];
    greens[movement] += other.greens[movement];
  }
}

SurveyedSignal prepare_survey(const std::string& id, const std::vector<Link>& links,
                              const std::vector<std::string>& exits, RunningPlan plan) {
  SurveyedSignal signal{.id = id, .plan = std::move(plan)};
  Questionnaire& questionnaire = signal.questionnaire;
  std::vector<std::string> approaches;
  std::vector<std::pair<std::string, std::string>> ways;
  for (size_t index = 0; index < links.size(); ++index) {
    const Link& link = links[index];
    if (link.lanes.empty()) continue;
    const size_t movement = place_in(ways, {link.approach, exits[index]});
    if (movement == signal.names.size()) {
      signal.names.push_back({link.approach, exits[index], link.turn});
      questionnaire.movements.push_back({{}, place_in(approaches, link.approach)});
      if (const std::optional<NextSignal>& next = link.next_signal)
        signal.onward.push_back({movement, next->signal, next->approach, next->distance_m, next->travel_s});
    }
    questionnaire.movements[movement].links.push_back(static_cast<uint16_t>(index));
  }
  questionnaire.approaches = approaches.size();
  constexpr double kLongestCycleS = 600;
  const double cycle_s = signal.plan.cycle_s();
  questionnaire.cycle_s = signal.plan.offset_s && cycle_s >= 1 && cycle_s <= kLongestCycleS ? cycle_s : 0;
  for (Questionnaire::Movement& movement : questionnaire.movements)
    movement.red_s = std::clamp(cycle_s - signal.plan.green_s(movement.links), 0.0, kLongestCycleS);
  return signal;
}

SurveyedSignal prepare_survey(const Site& site) {
  std::vector<std::string> exits;
  for (const SiteLink& link : links_of(site))
    exits.push_back(site.legs[site.movements[link.movement].to].name);
  return prepare_survey(site.id, junction_of(site).links, exits, running_plan_of(site));
}

bool is_same_junction(const SurveyedSignal& first, const SurveyedSignal& second) {
  // A junction file names its roads by their legs, and the network that is built from it adds to those names.
  const auto is_leg_of = [&](const std::string& leg, const std::string& road) {
    return road == first.id + "~" + leg + "_in";
  };
  const auto same_road = [&](const MovementName& one, const MovementName& other) {
    return one.from == other.from || is_leg_of(one.from, other.from) || is_leg_of(other.from, one.from);
  };
  const auto same_lanes = [](const Questionnaire::Movement& one, const Questionnaire::Movement& other) {
    return one.links == other.links && one.approach == other.approach;
  };
  return first.questionnaire.approaches == second.questionnaire.approaches &&
         std::ranges::equal(first.questionnaire.movements, second.questionnaire.movements, same_lanes) &&
         std::ranges::equal(first.names, second.names, same_road);
}

void join_up(std::vector<SurveyedSignal>& sites) {
  // The leg by which traffic leaves a site for a neighbour is also the one by which the neighbour's comes in.
  std::map<std::pair<std::string, std::string>, std::string> legs;
  for (const SurveyedSignal& site : sites) {
    for (const SurveyedSignal::Onward& onward : site.onward)
      legs[{site.id, onward.signal}] = site.names[onward.movement].to;
  }
  for (SurveyedSignal& site : sites) {
    std::erase_if(site.onward, [&](const auto& onward) { return !legs.contains({onward.signal, site.id}); });
    for (SurveyedSignal::Onward& onward : site.onward) onward.approach = legs.at({onward.signal, site.id});
  }
}

}  // namespace greenveil

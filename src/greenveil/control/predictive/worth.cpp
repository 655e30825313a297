#include "greenveil/control/predictive/worth.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "greenveil/control/predictive/hindrance.hpp"

namespace greenveil {
namespace {

/// Those who are this near the line go on in the yellow.
constexpr int kIntoYellowS = 1;
constexpr std::array kHoldsS = {1, 2, 3, 4, 6, 8, 10, 12};
/// From a question to the tick that can act on its release.
constexpr double kToAnswerS = 2;
constexpr double kChangeS = 4;

/// A queue is longer to clear by those who join it meanwhile.
double growth(const GroupModel& model) {
  return 1 / std::max(0.4, 1 - model.rate() / model.saturation_flow());
}

}  // namespace

Worth::Worth(const Junction& junction, const std::vector<GroupModel>& models,
             const PredictiveOptions& options)
    : junction_(junction),
      models_(models),
      options_(options),
      hold_chance_(options.hold_chance),
      served_by_(junction.phases.size()),
      followers_(junction.phases.size()),
      main_(junction.phases.size()) {
  for (size_t group = 0; group < models.size(); ++group) {
    std::optional<size_t> home;
    for (size_t phase = 0; phase < junction.phases.size(); ++phase) {
      if (!serves_best(models, group, phase)) continue;
      served_by_[phase].push_back(group);
      if (!home || junction.phases[phase].own_green_s > junction.phases[*home].own_green_s) home = phase;
    }
    homes_.push_back(home.value_or(0));
    const std::vector<int>& ranks = models[group].group().ranks;
    if (const auto best = std::ranges::max_element(ranks); *best > ranks[homes_.back()])
      reliefs_.emplace_back(group, best - ranks.begin());
  }
  for (size_t ring = 0; ring < junction.ring_count(); ++ring) {
    std::vector<size_t> order;
    for (const Group& group : junction.groups) {
      const std::vector<size_t>& phases = group.rings[ring];
      order.insert(order.end(), phases.begin(), phases.end());
      const auto longest = std::ranges::max_element(
          phases, {}, [&](size_t phase) { return junction.phases[phase].own_green_s; });
      if (longest != phases.end()) main_[*longest] = true;
    }
    for (size_t place = 0; place < order.size(); ++place) {
      for (size_t ahead = 1; ahead < order.size(); ++ahead)
        followers_[order[place]].push_back(order[(place + ahead) % order.size()]);
    }
  }
  for (size_t phase = 0; phase < junction.phases.size(); ++phase)
    skippable_.push_back(may_skip(junction, phase));
}

void Worth::allow_for(double busy) {
  hold_chance_ = options_.hold_chance * std::clamp(2 * (1 - busy), 0.35, 1.0);
}

void Worth::add_wants(const Lights& lights, bool believes, std::vector<Want>& wants) const {
  if (believes) {
    add_calls(lights, wants);
  } else {
    add_own_shares(lights, wants);
  }
  for (size_t phase = 0; phase < wants.size(); ++phase) {
    if (wants[phase].green || !nears_its_minimum(phase, lights, 1)) continue;
    // However many wait elsewhere, a queue that is still leaving is not cut off: that would cost capacity.
    const bool holds = (believes && (chance_of_a_queue(phase, wants, 0) > hold_chance_ ||
                                     is_a_main_roads_due(phase, lights))) ||
                       arrivals_outweigh(phase, wants);
    wants[phase] = {holds, "its queues have gone, and those who wait outweigh those who are coming"};
  }
}

void Worth::add_own_shares(const Lights& lights, std::vector<Want>& wants) const {
  for (size_t group = 0; group < models_.size(); ++group) {
    if (!models_[group].looped() && is_owed_its_share(junction_, homes_[group], lights))
      wants[homes_[group]] = {true, "no loop watches its lanes, so it has the own plan's share"};
  }
}

void Worth::add_calls(const Lights& lights, std::vector<Want>& wants) const {
  const auto call = [&](size_t group, size_t phase, double above, double chance, std::string_view reason) {
    if (!models_[group].looped() && !lights.phases[phase].green && !wants[phase].green &&
        models_[group].queue().chance_above(above) > chance)
      wants[phase] = {true, reason};
  };
  for (size_t group = 0; group < models_.size(); ++group) {
    const auto serves_it = [&](size_t phase) {
      return lights.phases[phase].green && std::ranges::count(served_by_[phase], group) > 0;
    };
    if (std::ranges::none_of(followers_[homes_[group]], serves_it))
      call(group, homes_[group], 0, options_.call_chance, "a queue is likely");
  }
  for (const auto& [group, phase] : reliefs_)
    call(group, phase, options_.relief_vehicles, 0.5, "turners are likely to be left over");
}

std::vector<Need> Worth::needs(const Lights& lights, const std::vector<Want>& wants) const {
  constexpr double kSure = 0.8;
  // A little early is better than a green that ends unasked.
  constexpr double kEarly = 0.1;
  std::vector<Need> needs(models_.size(), {.timed = true});
  bool changing = false;
  for (size_t phase = 0; phase < wants.size(); ++phase) {
    if (!nears_its_minimum(phase, lights, kToAnswerS) ||
        chance_of_a_queue(phase, wants, kToAnswerS) > hold_chance_ + kEarly)
      continue;
    changing = true;
    for (const size_t group : served_by_[phase]) needs[group].ending = true;
  }
  const auto surely_waits = [&](size_t group) { return models_[group].queue().chance_above(0) > kSure; };
  for (size_t group = 0; group < models_.size() && changing; ++group) {
    needs[group].callable = !models_[group].looped() && skippable_[homes_[group]] &&
                            std::ranges::none_of(served_by_[homes_[group]], surely_waits);
  }
  return needs;
}

bool Worth::nears_its_minimum(size_t phase, const Lights& lights, double within_s) const {
  const PhaseLight& light = lights.phases[phase];
  return light.green && lights.now_s - light.green_start_s >= junction_.phases[phase].min_green_s - within_s;
}

bool Worth::goes_on(size_t group, size_t phase, const std::vector<Want>& wants) const {
  const auto next = std::ranges::find_if(followers_[phase], [&](size_t later) { return wants[later].green; });
  return next != followers_[phase].end() && std::ranges::count(served_by_[*next], group) > 0;
}

/// The largest among the groups that can move, and that no loop watches. A turner who yields is left to go as
/// the green ends.
double Worth::chance_of_a_queue(size_t phase, const std::vector<Want>& wants, double in_s) const {
  constexpr double kHardlyMoving = 0.15;
  double chance = 0;
  for (const size_t group : served_by_[phase]) {
    const GroupModel& model = models_[group];
    if (model.looped() || model.capacity() < kHardlyMoving * model.saturation_flow() ||
        goes_on(group, phase, wants))
      continue;
    const double room = (in_s + kIntoYellowS) * std::max(0.0, model.capacity() - model.rate());
    chance =
        std::max(chance, model.rank() == 1 ? options_.yielding_weight * model.queue().chance_above(1, room)
                                           : model.queue().chance_above(0, room));
  }
  return chance;
}

/// With no loops, a quiet side road is always likely to have somebody waiting, and would be served more often
/// than by the own plan.
bool Worth::is_a_main_roads_due(size_t phase, const Lights& lights) const {
  const auto looped = [&](size_t group) { return models_[group].looped(); };
  if (!main_[phase] || std::ranges::any_of(served_by_[phase], looped) ||
      lights.now_s - lights.phases[phase].green_start_s >= junction_.phases[phase].own_green_s)
    return false;
  double moving = 0;
  double stopped = 0;
  double cost_of_a_red = 0;
  double waited = 0;
  for (const GroupModel& model : models_) {
    if (model.rank() > 0) {
      moving += model.rate();
      cost_of_a_red += growth(model) * model.rate() * model.usual_red_s() * model.usual_red_s() / 2;
    } else {
      stopped += model.rate();
      waited += growth(model) * model.queue().likely() * (model.red_s() + kChangeS) / 2;
    }
  }
  return moving > options_.main_road_flow * stopped && waited < options_.side_road_patience * cost_of_a_red;
}

/// Each vehicle that a hold lets through is spared a red. But the red then falls on later ones, so only flow
/// above the mean is a gain.
bool Worth::arrivals_outweigh(size_t phase, const std::vector<Want>& wants) const {
  std::array<double, kHoldsS.size()> saved{};

  for (const size_t group : served_by_[phase]) {
    if (goes_on(group, phase, wants)) continue;
    const GroupModel& model = models_[group];

    const double anyway = model.served_within(kIntoYellowS);
    for (size_t hold = 0; hold < saved.size(); ++hold) {
      const double flow = (model.served_within(kIntoYellowS + kHoldsS[hold]) - anyway) / kHoldsS[hold];
      saved[hold] += (flow - model.rate()) * (model.usual_red_s() + options_.stop_s);
    }
  }
  const double cost = options_.waiting_weight * cost_of_a_second();
  const bool looped =
      std::ranges::all_of(served_by_[phase], [&](size_t group) { return models_[group].looped(); });
  return std::ranges::max(saved) >
         std::max(cost, looped ? options_.least_saving_with_loops : options_.least_saving);
}

/// In vehicle-seconds. Holding a green delays all who will have stopped for it, but also makes the cycle
/// longer, and so the reds fewer.
double Worth::cost_of_a_second() const {
  double cycle_s = 1;
  for (const GroupModel& model : models_) cycle_s = std::max(cycle_s, model.usual_red_s() + model.green_s());
  double cost = 0;
  for (const GroupModel& model : models_) {
    const double red_s = model.usual_red_s();
    if (model.rank() == 0) {
      cost +=
          growth(model) * (model.queue().likely() + model.rate() * std::max(kChangeS, red_s - model.red_s()));
    } else if (model.rank() < model.group().best_rank()) {
      cost += model.queue().likely();
    }
    cost -= growth(model) * model.rate() * red_s * red_s / (2 * cycle_s);
  }
  return cost;
}

}  // namespace greenveil

#include "greenveil/control/priority/right_of_way.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

using Treatment = Forecast::Treatment;

/// More claims than this are weighed, but have no tactic tried for them until they are among the nearest.
constexpr size_t kMostTried = 6;
constexpr double kInStepS = 2;
/// A request counts as granted if no more than a short queue will hold it up.
constexpr double kOnTimeS = 8;

double green_for_s(const Junction& junction, const Lights& lights, size_t link) {
  double longest_s = 0;
  for (size_t phase = 0; phase < lights.phases.size(); ++phase) {
    if (lights.phases[phase].green && is_green(junction.phases[phase].state[link]))
      longest_s = std::max(longest_s, lights.now_s - lights.phases[phase].green_start_s);
  }
  return longest_s;
}

}  // namespace

RightOfWay::RightOfWay(const Junction& junction, const ControlSettings& settings, double max_wait_s,
                       DecisionLog log)
    : junction_(junction),
      occupancies_(settings.occupancies),
      max_wait_s_(max_wait_s),
      log_(std::move(log)),
      desk_(junction),
      rhythm_(junction, options_),
      walks_(junction, options_) {}

Plan RightOfWay::shape(Plan plan, const Lights& lights) {
  if (plan.size() != junction_.phases.size()) return plan;
  desk_.expire(lights.now_s);
  rhythm_.watch(plan, lights, acted_s_ && *acted_s_ >= lights.group_start_s);
  walks_.watch(lights);
  gather_claims(lights);
  recovering_ =
      recovering_ && rhythm_.keeps_step() && !(acted_s_ < lights.group_start_s && is_in_step(lights));
  if (claims_.empty() && !recovering_) {
    needed_ = false;
    favoured_link_.reset();
    return plan;
  }
  const Choice choice = choose(lights);
  take_note(choice, lights);
  answer_requests(choice);
  follow(choice, lights, plan);
  return plan;
}

void RightOfWay::gather_claims(const Lights& lights) {
  claims_.clear();
  entries_.clear();
  overdue_ = false;
  for (size_t phase = 0; phase < lights.phases.size(); ++phase) {
    const PhaseLight& light = lights.phases[phase];
    overdue_ |= !light.green && rhythm_[phase].expected &&
                !is_only_for_a_call(junction_, junction_.phases[phase]) &&
                lights.now_s - light.green_end_s > options_.overdue_share * max_wait_s_;
  }
  const double car = std::max(kInstantS, occupancies_[RoadUser::kCar]);
  for (size_t place = 0; place < desk_.entries().size(); ++place) {
    if (!desk_.entries()[place].is_open()) continue;
    const PriorityRequest& request = desk_.entries()[place].request;
    Claim claim{request.link, std::max(request.arrival_s, lights.now_s), request.window_s};
    claim.emergency = request.kind == RoadUser::kEmergency;
    claim.first_arrival_s = desk_.entries()[place].due_s;
    claim.blocked = !claim.emergency && desk_.entries()[place].standing &&
                    green_for_s(junction_, lights, request.link) > options_.blocked_after_s;
    claim.lead_s = claim.emergency ? options_.emergency_lead_s : options_.transit_lead_s;
    const bool at_the_line =
        desk_.entries()[place].standing && claim.arrival_s < lights.now_s + options_.at_the_line_s;
    const double emergency_hold_s =
        at_the_line ? options_.emergency_hold_s : options_.queued_emergency_hold_s;
    claim.hold_s = claim.emergency ? emergency_hold_s : overdue_ ? 0 : options_.transit_hold_s;
    claim.weight = claim.emergency           ? options_.emergency_weight
                   : junction_.has_own_rules ? options_.promised_weight
                                             : options_.transit_weight * occupancies_[request.kind] / car;
    claims_.push_back(claim);
    entries_.push_back(place);
  }
  // A plan of set lengths is the own one, or a method's that is to be judged as it stands.
  if (claims_.empty() && !rhythm_.actuated()) return;
  for (const WalkLedger::Due& due : walks_.dues(lights.now_s)) {
    claims_.push_back({.link = due.link,
                       .arrival_s = lights.now_s,
                       .weight = due.people * occupancies_[RoadUser::kPedestrian] / car,
                       .due_s = rhythm_.actuated()
                                    ? due.by_s
                                    : std::max(due.by_s, *lights.pressed_s[due.link] + rhythm_.cycle_s())});
  }
}

std::vector<Tactic> RightOfWay::tactics_to_try() const {
  std::vector<size_t> order(rhythm_.actuated() ? claims_.size() : entries_.size());
  for (size_t claim = 0; claim < order.size(); ++claim) order[claim] = claim;
  std::ranges::stable_sort(order, {}, [&](size_t claim) {
    return std::pair(!claims_[claim].emergency, claims_[claim].due_s.value_or(claims_[claim].arrival_s));
  });
  order.resize(std::min(order.size(), kMostTried));
  std::vector<Tactic> tactics;
  for (const size_t claim : order) {
    if (claims_[claim].blocked) continue;
    for (const double squeeze : options_.squeezes) tactics.push_back({claim, squeeze, false});
    if (claims_[claim].due_s || (overdue_ && !claims_[claim].emergency)) continue;
    tactics.push_back({claim, 1, true});
    tactics.push_back({claim, 0, true});
    if (claims_[claim].emergency) tactics.push_back({claim, 0, true, true});
  }
  return tactics;
}

double RightOfWay::cost_of(const Forecast& forecast, double settled_rate, double now_s) const {
  // Forecasts end at different times, and the cars of the time between would have waited anyway.
  double cost = forecast.car_delay - settled_rate * (forecast.end_s - now_s);
  for (size_t number = 0; number < claims_.size(); ++number) {
    const Claim& claim = claims_[number];
    const double pass_s = forecast.passes_s[number];
    cost += claim.weight * (pass_s - claim.arrival_s) +
            options_.late_walk_weight * std::max(0.0, pass_s - claim.due_s.value_or(pass_s));
  }
  return cost;
}

RightOfWay::Choice RightOfWay::choose(const Lights& lights) const {
  Choice best{std::nullopt, foresee(junction_, rhythm_, lights, claims_, {}, options_)};
  const double rate = best.forecast.settled_rate;
  const std::vector<double> usual_passes_s = best.forecast.passes_s;
  double least = cost_of(best.forecast, rate, lights.now_s) - options_.least_saving;
  for (const Tactic& tactic : tactics_to_try()) {
    std::vector<Tactic> tactics = {tactic};
    for (size_t other = 0; other < claims_.size(); ++other) {
      if (claims_[other].emergency && other != tactic.claim) tactics.push_back({other, 0, true});
    }
    Forecast forecast = foresee(junction_, rhythm_, lights, claims_, tactics, options_);
    // The cars are made up, so no plan is changed for their sake.
    if (!forecast.possible || forecast.passes_s[tactic.claim] >= usual_passes_s[tactic.claim] - kInstantS)
      continue;
    const double cost = cost_of(forecast, rate, lights.now_s) -
                        (claims_[tactic.claim].link == favoured_link_ ? options_.least_saving : 0);
    if (cost >= least) continue;
    least = cost;
    best = {tactic, std::move(forecast)};
  }
  return best;
}

void RightOfWay::follow(const Choice& choice, const Lights& lights, Plan& plan) const {
  const bool urgent = choice.tactic && claims_[choice.tactic->claim].emergency;
  for (size_t phase = 0; phase < plan.size(); ++phase) {
    const Forecast::Turn& turn = choice.forecast.turns[phase];
    PhasePlan& wish = plan[phase];

    const auto crosses = [&](const Claim& claim) {
      return claim.emergency && (urgent || claim.arrival_s < lights.now_s + options_.emergency_near_s) &&
             !is_green(junction_.phases[phase].state[claim.link]);
    };
    wish.yields_to_emergency = std::ranges::any_of(claims_, crosses);
    if (recovering_ && turn.length_s > 0) wish.green_s = turn.length_s;
    switch (turn.treatment) {
      case Treatment::kAsUsual:
        break;
      case Treatment::kSkipped:
        wish.skipped = true;
        // The lights may have begun to change to it already.
        wish.green_s = 0;
        break;
      case Treatment::kCut:
        wish.green_s = std::min(wish.green_s, turn.length_s);
        break;
      case Treatment::kHeld:
        if (!(wish.green_s > turn.length_s)) wish.green_s = turn.length_s;
        [[fallthrough]];
      case Treatment::kWanted:
        wish.skipped = false;
        wish.on_call = wish.on_call || urgent || !lights.phases[phase].green;
        break;
    }
  }
}

void RightOfWay::answer_requests(const Choice& choice) {
  const bool urgent = std::ranges::any_of(claims_, &Claim::emergency);
  for (size_t number = 0; number < entries_.size(); ++number) {
    const Claim& claim = claims_[number];
    const bool on_time = choice.forecast.passes_s[number] <= claim.arrival_s + claim.window_s + kOnTimeS;
    const bool favoured = choice.tactic && choice.tactic->claim == number;
    desk_.entries()[entries_[number]].status = on_time || favoured ? RequestStatus::kGranted
                                               : urgent            ? RequestStatus::kWatchOtherTraffic
                                                                   : RequestStatus::kProcessing;
  }
}

void RightOfWay::take_note(const Choice& choice, const Lights& lights) {
  const bool urgent = std::ranges::any_of(claims_, &Claim::emergency);
  const bool for_a_vehicle = choice.tactic && choice.tactic->claim < entries_.size();
  // An own program that gives priority is left to do so. One that follows detectors may do anything.
  const bool takes_over =
      (urgent && (for_a_vehicle || !rhythm_.keeps_step())) || (for_a_vehicle && !junction_.has_own_rules);
  recovering_ = recovering_ || (takes_over && rhythm_.keeps_step());
  needed_ = takes_over || recovering_ || (needed_ && !entries_.empty());
  if (!choice.tactic) return;
  acted_s_ = lights.now_s;
  const size_t claim = choice.tactic->claim;
  if (std::exchange(favoured_link_, claims_[claim].link) == claims_[claim].link || !log_) return;
  if (!for_a_vehicle) {
    log_({lights.now_s, "signal", "hurries to a walk", "those at its button have waited long enough"});
    return;
  }
  const PriorityRequest& request = desk_.entries()[entries_[claim]].request;
  log_({lights.now_s, "signal",
        fmt::format("gives priority to {} {}", name_of(request.kind), request.vehicle),
        claims_[claim].emergency ? "it outranks all others"
                                 : "its passengers gain more than the others lose"});
}

bool RightOfWay::is_in_step(const Lights& lights) const {
  bool any_green = false;
  for (size_t phase = 0; phase < lights.phases.size(); ++phase) {
    const PhaseLight& light = lights.phases[phase];
    if (!light.green) continue;
    any_green = true;
    const double over_s = rhythm_.running_length_s(phase) - junction_.phases[phase].own_green_s;
    if (std::abs(rhythm_.late_s(phase, light.green_start_s) + over_s) > kInStepS) return false;
  }
  return any_green;
}

}  // namespace greenveil

#include "greenveil/field/control/signal_state.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/field/control/ends/plan_forecast.hpp"
#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

using enum HeadState;
using Head = SignalMessage::Head;

constexpr double kPublishEveryS = 1;
/// A status that is older says too little of the present.
constexpr double kFreshForS = 1;
/// Bounds this close come from a fixed time, such as a clearance, whose end lies in their middle.
constexpr double kFixedWithinS = 2;

HeadState crossing_state(const PhaseWatch& watch, size_t phase) {
  using enum PhaseWatch::Pedestrians;
  if (watch.status().flash != kNotFlashing) return kUnavailable;
  if (watch[phase].pedestrians == kDontWalk) return kRed;
  return watch[phase].pedestrians == kWalking ? kProtectedGreen : kProtectedClearance;
}

void set_ends(Head& head, TimeBounds end, std::optional<double> likely_s, const PhaseWatch& watch) {
  const double earliest_s = std::max(end.earliest_s, watch.asked_s());
  // A cabinet that has outlasted a bound is not timing as its file says.
  if (end.latest_s < earliest_s) end.latest_s = kUnbounded;
  const double latest_s = std::max(end.latest_s, watch.heard_s());
  if (latest_s - earliest_s <= kFixedWithinS) likely_s = (earliest_s + latest_s) / 2;
  head.earliest_s = earliest_s;
  if (likely_s) head.likely_s = std::clamp(*likely_s, earliest_s, latest_s);
  if (std::isfinite(latest_s)) head.latest_s = latest_s;
}

}  // namespace

SignalBroadcast::SignalBroadcast(const Site& site, const Junction& junction)
    : site_(site), junction_(junction) {
  const std::vector<SiteLink> links = links_of(site);
  for (size_t link = 0; link < links.size(); ++link) {
    if (link == 0 || links[link].movement != links[link - 1].movement)
      movements_.emplace_back(site, junction, site.movements[links[link].movement], link);
  }
  for (size_t phase = 0; phase < site.phases.size(); ++phase) {
    if (site.phases[phase].walk_s > 0) walking_phases_.push_back(phase);
  }
  lengths_.resize(movements_.size() + walking_phases_.size());
}

void SignalBroadcast::observe(const CabinetStatus& status, double asked_s, double heard_s) {
  // If the clock has been set back, earlier times mean nothing.
  if (watch_ && heard_s >= watch_->heard_s()) {
    watch_->observe(status, asked_s, heard_s);
  } else {
    watch_.emplace(site_, status, asked_s, heard_s);
  }
}

std::optional<std::string> SignalBroadcast::message_due(double now_s, const std::string& mode,
                                                        const Plan* commanded, const Commands* written,
                                                        double max_wait_s) {
  const bool known = watch_ && std::abs(now_s - watch_->heard_s()) < kFreshForS;
  SignalMessage message{site_.id, known ? watch_->asked_s() : now_s, mode, {}, {}};
  for (const MovementHead& movement : movements_) message.movements.push_back({movement.name()});
  for (const size_t phase : walking_phases_)
    message.crossings.push_back({std::to_string(site_.phases[phase].number)});
  if (known) read_states(message);

  // A plan that follows calls says only whether each green goes on, and not for how long.
  const bool has_times = commanded != nullptr && commanded->size() == site_.phases.size() &&
                         !std::ranges::all_of(*commanded, &PhasePlan::on_call);
  const bool timed = known && !watch_->is_overridden();
  std::vector<HeadState> states;
  for (const std::vector<Head>* heads : {&message.movements, &message.crossings}) {
    for (const Head& head : *heads) {
      lengths_[states.size()].observe(timed ? head.state : kUnavailable, has_times, message.time_s);
      states.push_back(head.state);
    }
  }
  if (states == published_ && mode == published_mode_ &&
      std::abs(now_s - published_s_) < kPublishEveryS - kInstantS)
    return std::nullopt;
  published_ = std::move(states);
  published_mode_ = mode;
  published_s_ = now_s;
  if (timed) add_ends(message, has_times ? commanded : nullptr, written, max_wait_s);
  return to_text(message);
}

void SignalBroadcast::read_states(SignalMessage& message) const {
  const std::string heads = state_under(watch_->status(), site_, junction_);
  for (size_t place = 0; place < movements_.size(); ++place)
    message.movements[place].state = movements_[place].state(watch_->status(), heads);
  for (size_t place = 0; place < walking_phases_.size(); ++place)
    message.crossings[place].state = crossing_state(*watch_, walking_phases_[place]);
}

void SignalBroadcast::add_ends(SignalMessage& message, const Plan* plan, const Commands* written,
                               double max_wait_s) const {
  const PhaseWatch& watch = *watch_;
  const PhaseBounds bounds(site_, watch, written, max_wait_s);
  const bool planned = plan != nullptr;
  const PlanForecast forecast(site_, junction_, watch, bounds, planned ? *plan : own_plan(junction_),
                              planned ? written : nullptr, max_wait_s);
  const auto finish = [&](Head& head, size_t place, TimeBounds end, std::optional<double> forecast_s) {
    const std::optional<double> recent_s =
        planned ? std::nullopt : lengths_[place].likely_end_s(std::max(end.earliest_s, watch.asked_s()));
    set_ends(head, end, recent_s ? recent_s : forecast_s, watch);
  };
  for (size_t place = 0; place < movements_.size(); ++place) {
    Head& head = message.movements[place];
    const TimeBounds end = movements_[place].end(head.state, watch, bounds);
    const bool clearing = head.state == kPermissiveClearance || head.state == kProtectedClearance;
    finish(head, place, end, clearing ? end.earliest_s : forecast.end_s(movements_[place], head.state));
  }
  for (size_t place = 0; place < walking_phases_.size(); ++place) {
    Head& head = message.crossings[place];
    const size_t phase = walking_phases_[place];
    const TimeBounds end = bounds.pedestrians_end(phase);
    finish(head, movements_.size() + place, end,
           head.state == kRed ? forecast.next_walk_s(phase) : end.earliest_s);
  }
}

}  // namespace greenveil

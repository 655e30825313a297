#include "greenveil/control/signal_loop.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/control/priority/right_of_way.hpp"
#include "greenveil/signal/walks.hpp"
#include "greenveil/signal/watched_lights.hpp"

namespace greenveil {

SignalLoop::SignalLoop(const Junction& junction, const SafetyRules& rules, Controller& controller,
                       double tick_s, double now_s, const std::string& shown)
    : junction_(junction),
      rules_(rules),
      controller_(controller),
      tick_s_(tick_s),
      sequencer_(std::in_place, junction, rules, tick_s, now_s, shown),
      monitor_(rules),
      before_tick_(sequencer_->lights()),
      plan_(own_plan(junction)) {}

void SignalLoop::press(size_t link) {
  if (sequencer_) {
    sequencer_->press(link);
  } else {
    press_button(junction_, link, before_tick_);
  }
}

void SignalLoop::take_over(double now_s) {
  monitor_ = ConflictMonitor(rules_);
  standing_in_ = right_of_way_ != nullptr && right_of_way_->needs_the_signal();
  if (!standing_in_) {
    sequencer_.emplace(junction_, rules_, tick_s_, now_s, before_tick_.state);
    return;
  }
  // Somebody is on the way, so the greens do not start their minimums again.
  before_tick_.now_s = now_s;
  sequencer_.emplace(junction_, rules_, tick_s_, before_tick_);
  const Lights& lights = sequencer_->lights();
  double since_s = now_s;
  for (size_t phase = 0; phase < lights.phases.size(); ++phase) {
    if (lights.phases[phase].green)
      since_s = std::min(
          since_s, std::max(lights.phases[phase].green_start_s, now_s - junction_.phases[phase].min_green_s));
  }
  (void)monitor_.check(lights.state, since_s);
}

const Lights& SignalLoop::tick(double now_s, const HoldRound& hold_round) {
  if (!sequencer_) take_over(now_s);
  before_tick_ = sequencer_->lights();
  before_tick_.now_s = now_s;
  sequencer_->follow(hear_and_decide());

  const Lights& lights = sequencer_->advance(now_s);
  if (const std::optional<Violation> violation = monitor_.check(lights.state, now_s)) {
    throw MonitorTrip(fmt::format("the conflict monitor of signal '{}' refused the state {} at {:g} s: {}",
                                  junction_.id, lights.state, now_s, violation->description));
  }
  ask(lights, hold_round);
  return lights;
}

void SignalLoop::watch(double now_s, const std::string& shown, const HoldRound& hold_round) {
  if (sequencer_) before_tick_ = sequencer_->lights();
  sequencer_.reset();
  standing_in_ = false;
  read_lights(junction_, shown, now_s, before_tick_);
  (void)hear_and_decide();
  ask(before_tick_, hold_round);
}

bool SignalLoop::may_hand_over() const {
  if (!sequencer_) return true;
  const Lights& lights = sequencer_->lights();
  return std::ranges::all_of(junction_.groups[lights.group].rings, [&](const std::vector<size_t>& ring) {
    return ring.empty() || std::ranges::any_of(ring, [&](size_t phase) {
             return lights.phases[phase].green && lights.now_s >= lights.phases[phase].walk_until_s &&
                    lights.now_s - lights.phases[phase].green_start_s >= junction_.phases[phase].min_green_s;
           });
  });
}

Plan SignalLoop::hear_and_decide() {
  if (release_due_s_ && before_tick_.now_s >= *release_due_s_ - kInstantS) {
    release_due_s_.reset();
    controller_.hear(release_, before_tick_);
  }
  std::optional<Plan> plan = controller_.decide(before_tick_);
  if (right_of_way_ != nullptr && (standing_in_ || !right_of_way_->desk().entries().empty()) &&
      controller_.defers()) {
    if (std::optional<Plan> instead = controller_.stand_in(before_tick_)) plan = std::move(instead);
  }
  if (plan && plan->size() == plan_.size()) plan_ = std::move(*plan);
  return right_of_way_ != nullptr ? right_of_way_->shape(plan_, before_tick_) : plan_;
}

void SignalLoop::ask(const Lights& lights, const HoldRound& hold_round) {
  if (release_due_s_) return;
  if (const std::optional<Query> query = controller_.ask(lights)) {
    release_ = hold_round(*query);
    release_due_s_ = lights.now_s + kRoundS;
  }
}

}  // namespace greenveil

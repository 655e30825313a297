#include "greenveil/control/signal_loop.hpp"

#include <fmt/core.h>

namespace greenveil {

SignalLoop::SignalLoop(const Junction& junction, const SafetyRules& rules, Controller& controller,
                       double tick_s, double now_s, const std::string& shown)
    : junction_(junction),
      controller_(controller),
      sequencer_(junction, rules, tick_s, now_s, shown),
      monitor_(rules) {}

const Lights& SignalLoop::tick(double now_s, const HoldRound& hold_round) {
  before_tick_ = sequencer_.lights();
  before_tick_.now_s = now_s;
  if (release_due_s_ && now_s >= *release_due_s_ - kInstantS) {
    release_due_s_.reset();
    controller_.hear(release_, before_tick_);
  }
  if (std::optional<Plan> plan = controller_.decide(before_tick_)) sequencer_.follow(std::move(*plan));

  const Lights& lights = sequencer_.advance(now_s);
  if (const std::optional<Violation> violation = monitor_.check(lights.state, now_s)) {
    throw MonitorTrip(fmt::format("the conflict monitor of signal '{}' refused the state {} at {:g} s: {}",
                                  junction_.id, lights.state, now_s, violation->description));
  }

  if (!release_due_s_) {
    if (const std::optional<Query> query = controller_.ask(lights)) {
      release_ = hold_round(*query);
      release_due_s_ = now_s + kRoundS;
    }
  }
  return lights;
}

}  // namespace greenveil

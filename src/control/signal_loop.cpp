#include "greenveil/control/signal_loop.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {
namespace {

/// In each ring, the phase that accounts for most of the greens shown, and for no others, is taken to be
/// green.
void read_lights(const Junction& junction, const std::string& shown, double now_s, Lights& lights) {
  lights.now_s = now_s;
  if (shown == lights.state || shown.size() != lights.state.size()) return;
  lights.state = shown;
  const auto greens_shown = [&](size_t phase) {
    int greens = 0;
    for (size_t link = 0; link < shown.size(); ++link) {
      const int rank = green_rank(junction.phases[phase].state[link]);
      if (rank > green_rank(shown[link]) || (junction.ring_count() == 1 && rank != green_rank(shown[link])))
        return 0;
      greens += rank;
    }
    return greens;
  };
  for (size_t group = 0; group < junction.groups.size(); ++group) {
    for (const std::vector<size_t>& ring : junction.groups[group].rings) {
      const auto best = std::ranges::max_element(ring, {}, greens_shown);
      for (const size_t phase : ring) {
        PhaseLight& light = lights.phases[phase];
        const bool green = phase == *best && greens_shown(phase) > 0;
        if (green != light.green) (green ? light.green_start_s : light.green_end_s) = now_s;
        if (green && lights.group != group) lights.group_start_s = now_s;
        if (green) lights.group = group;
        light.green = green;
        light.next = false;
      }
    }
  }
}

}  // namespace

SignalLoop::SignalLoop(const Junction& junction, const SafetyRules& rules, Controller& controller,
                       double tick_s, double now_s, const std::string& shown)
    : junction_(junction),
      rules_(rules),
      controller_(controller),
      tick_s_(tick_s),
      sequencer_(std::in_place, junction, rules, tick_s, now_s, shown),
      monitor_(rules),
      before_tick_(sequencer_->lights()) {}

const Lights& SignalLoop::tick(double now_s, const HoldRound& hold_round) {
  if (!sequencer_) {
    sequencer_.emplace(junction_, rules_, tick_s_, now_s, before_tick_.state);
    monitor_ = ConflictMonitor(rules_);
  }
  before_tick_ = sequencer_->lights();
  before_tick_.now_s = now_s;
  if (std::optional<Plan> plan = hear_and_decide()) sequencer_->follow(std::move(*plan));

  const Lights& lights = sequencer_->advance(now_s);
  if (const std::optional<Violation> violation = monitor_.check(lights.state, now_s)) {
    throw MonitorTrip(fmt::format("the conflict monitor of signal '{}' refused the state {} at {:g} s: {}",
                                  junction_.id, lights.state, now_s, violation->description));
  }
  ask(lights, hold_round);
  return lights;
}

void SignalLoop::watch(double now_s, const std::string& shown, const HoldRound& hold_round) {
  sequencer_.reset();
  read_lights(junction_, shown, now_s, before_tick_);
  (void)hear_and_decide();
  ask(before_tick_, hold_round);
}

bool SignalLoop::may_hand_over() const {
  if (!sequencer_) return true;
  const Lights& lights = sequencer_->lights();
  return std::ranges::all_of(junction_.groups[lights.group].rings, [&](const std::vector<size_t>& ring) {
    return ring.empty() || std::ranges::any_of(ring, [&](size_t phase) {
             return lights.phases[phase].green &&
                    lights.now_s - lights.phases[phase].green_start_s >= junction_.phases[phase].min_green_s;
           });
  });
}

std::optional<Plan> SignalLoop::hear_and_decide() {
  if (release_due_s_ && before_tick_.now_s >= *release_due_s_ - kInstantS) {
    release_due_s_.reset();
    controller_.hear(release_, before_tick_);
  }
  return controller_.decide(before_tick_);
}

void SignalLoop::ask(const Lights& lights, const HoldRound& hold_round) {
  if (release_due_s_) return;
  if (const std::optional<Query> query = controller_.ask(lights)) {
    release_ = hold_round(*query);
    release_due_s_ = lights.now_s + kRoundS;
  }
}

}  // namespace greenveil

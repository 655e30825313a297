#include "greenveil/signal/sequencer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/longest_wait.hpp"
#include "greenveil/signal/shared_links.hpp"
#include "greenveil/signal/shortcut.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

double grace_s(const Plan& plan) {
  return std::ranges::any_of(plan, &PhasePlan::yields_to_emergency) ? kEmergencyGraceS : 0;
}

}  // namespace

Sequencer::Sequencer(const Junction& junction, const SafetyRules& rules, double tick_s, double now_s,
                     const std::string& shown)
    : junction_(junction),
      rules_(rules),
      tick_s_(tick_s),
      plan_(own_plan(junction)),
      rings_(junction.ring_count()),
      last_green_s_(junction.links.size(), now_s) {
  lights_.now_s = now_s;
  lights_.phases.assign(junction.phases.size(), {false, now_s, now_s});
  lights_.state = junction.rest_state;
  size_t group = 0;
  while (group + 1 < junction.groups.size() && is_idle_group(group)) ++group;
  const std::optional<Entry> showing = entry_showing(junction, shown);
  enter(showing.value_or(first_phases(group, true)));
  for (Ring& ring : rings_) {
    const Phase& phase = junction.phases[ring.phase];
    if (!showing || ring.mode != Ring::Mode::kGreen || !has_timed_walk(phase)) continue;
    const auto walks = [&](size_t link) { return is_green(shown[link]); };
    const bool walking = std::ranges::any_of(crossings_of(junction, phase), walks);
    ring.walk_since_s = walking ? std::optional(now_s) : std::nullopt;
    // A walk may have ended this very moment.
    lights_.phases[ring.phase].walk_until_s =
        now_s + phase.walk->clearance_s + (walking ? phase.walk->walk_s : 0);
  }
  compose_state();
}

Sequencer::Sequencer(const Junction& junction, const SafetyRules& rules, double tick_s, const Lights& lights)
    : Sequencer(junction, rules, tick_s, lights.now_s, lights.state) {
  lights_.pressed_s = lights.pressed_s;
  if (lights.group == lights_.group) lights_.group_start_s = lights.group_start_s;
  for (size_t phase = 0; phase < lights_.phases.size(); ++phase) {
    if (lights.phases[phase].green == lights_.phases[phase].green)
      lights_.phases[phase] = lights.phases[phase];
  }
  for (Ring& ring : rings_) {
    if (ring.mode == Ring::Mode::kGreen) ring.since_s = lights_.phases[ring.phase].green_start_s;
  }
  for (size_t link = 0; link < last_green_s_.size(); ++link) {
    std::optional<double> served_s;
    for (size_t phase = 0; phase < lights_.phases.size(); ++phase) {
      const double end_s = lights_.phases[phase].green_end_s;
      if (is_green(junction.phases[phase].state[link])) served_s = std::max(end_s, served_s.value_or(end_s));
    }
    last_green_s_[link] = served_s.value_or(lights_.group_start_s);
  }
}

bool Sequencer::can_start_from(const Junction& junction, const std::string& shown) {
  return entry_showing(junction, shown).has_value();
}

std::optional<Sequencer::Entry> Sequencer::entry_showing(const Junction& junction, const std::string& shown) {
  if (shown.size() != junction.links.size()) return std::nullopt;
  std::string for_vehicles = shown;
  hide_timed_walks(junction, for_vehicles);
  for (size_t group = 0; group < junction.groups.size(); ++group) {
    const auto& rings = junction.groups[group].rings;
    size_t combinations = 1;
    for (const std::vector<size_t>& ring : rings) combinations *= std::max<size_t>(1, ring.size());
    for (size_t combination = 0; combination < combinations; ++combination) {
      Entry entry{group, std::vector<std::optional<size_t>>(rings.size())};
      std::string state = junction.rest_state;
      for (size_t ring = 0, digits = combination; ring < rings.size(); ++ring) {
        if (rings[ring].empty()) continue;
        entry.phases[ring] = rings[ring][digits % rings[ring].size()];
        digits /= rings[ring].size();
        overlay(state, junction.phases[*entry.phases[ring]].state);
      }
      std::string with_walks = state;
      overlay(with_walks, shown);
      if (with_walks != state) continue;
      hide_timed_walks(junction, state);
      // With no walk shown, a phase for pedestrians alone looks like any all-red.
      if (state == for_vehicles && (shown != junction.rest_state || with_walks == shown)) return entry;
    }
  }
  return std::nullopt;
}

void Sequencer::follow(Plan plan) {
  if (plan.size() != junction_.phases.size()) return;
  plan_ = std::move(plan);
  for (size_t phase = 0; phase < plan_.size(); ++phase)
    plan_[phase].skipped &= !junction_.phases[phase].always_served || plan_[phase].yields_to_emergency;
}

void Sequencer::press(size_t link) { press_button(junction_, link, lights_); }

const Lights& Sequencer::advance(double now_s) {
  lights_.now_s = now_s;
  hurrying_ = false;
  const double max_wait_s = rules_.max_wait_s + grace_s(plan_);
  for (size_t link = 0; link < last_green_s_.size(); ++link) {
    if (is_green(lights_.state[link])) last_green_s_[link] = now_s;
    hurrying_ |= rules_.links[link].must_be_served && now_s - last_green_s_[link] > max_wait_s;
  }
  for (const std::optional<double>& pressed_s : lights_.pressed_s)
    hurrying_ |= now_s - pressed_s.value_or(now_s) > max_wait_s;
  for (Ring& ring : rings_) {
    end_walk_if_due(ring);
    if (has_room_for_a_walk(ring)) start_walk_if_due(ring);
    continue_change(ring);
  }
  for (size_t ring = 0; ring < rings_.size(); ++ring) end_green_if_due(ring);
  if (std::ranges::all_of(rings_, [](const Ring& ring) { return ring.mode == Ring::Mode::kAtBarrier; })) {
    enter(*std::exchange(after_barrier_, std::nullopt));
  }
  compose_state();
  return lights_;
}

bool Sequencer::is_idle(size_t phase) const {
  const Phase& limits = junction_.phases[phase];
  return is_only_for_a_call(junction_, limits) && !pressed_since_s(junction_, limits, lights_);
}

bool Sequencer::is_idle_group(size_t group) const {
  return std::ranges::all_of(junction_.groups[group].rings, [&](const std::vector<size_t>& ring) {
    return std::ranges::all_of(ring, [&](size_t phase) { return is_idle(phase); });
  });
}

bool Sequencer::is_passed_over(size_t phase, bool in_order) const {
  if (is_idle(phase)) return true;
  if (in_order || !plan_[phase].skipped) return false;
  return plan_[phase].yields_to_emergency || !pressed_since_s(junction_, junction_.phases[phase], lights_);
}

/// For one who has pressed during the green: if the green will last anyway, or nobody else wants one.
bool Sequencer::has_room_for_a_walk(const Ring& ring) const {
  const Phase& phase = junction_.phases[ring.phase];
  if (ring.mode != Ring::Mode::kGreen || hurrying_ || !has_timed_walk(phase) || after_barrier_ ||
      lights_.now_s < lights_.phases[ring.phase].walk_until_s || !pressed_since_s(junction_, phase, lights_))
    return false;
  const double lasted_s = lights_.now_s - ring.since_s;
  const double needed_s = lasted_s + phase.walk->walk_s + phase.walk->clearance_s;
  if (!plan_[ring.phase].on_call) return needed_s <= planned_green_s(ring.phase);
  bool rests = true;
  for (size_t other = 0; other < plan_.size(); ++other)
    rests &= lights_.phases[other].green || is_passed_over(other, false);
  return planned_green_s(ring.phase) > lasted_s && (rests || needed_s <= phase.own_green_s);
}

Sequencer::Entry Sequencer::first_phases(size_t group, bool in_order) const {
  Entry entry{group, {}};
  for (const std::vector<size_t>& ring : junction_.groups[group].rings) {
    std::optional<size_t>& first = entry.phases.emplace_back();
    if (ring.empty()) continue;
    const auto wanted =
        std::ranges::find_if(ring, [&](size_t phase) { return !is_passed_over(phase, in_order); });
    // A ring with nothing wanted serves its main phase rather than hold traffic at red for nobody.
    first = wanted != ring.end() ? *wanted : *std::ranges::max_element(ring, {}, [&](size_t phase) {
      return is_idle(phase) ? 0 : junction_.phases[phase].own_green_s;
    });
    if (is_idle(*first) && rings_.size() > 1 && !is_idle_group(group)) first.reset();
  }
  return entry;
}

Sequencer::Entry Sequencer::next_entry() const {
  const size_t count = junction_.groups.size();
  for (size_t ahead = 1; ahead < count && !hurrying_; ++ahead) {
    const size_t group = (lights_.group + ahead) % count;
    Entry entry = first_phases(group, false);
    if (std::ranges::any_of(entry.phases,
                            [&](auto phase) { return phase && !is_passed_over(*phase, false); }))
      return entry;
  }
  const auto is_called_back = [&](std::optional<size_t> phase) {
    return phase && plan_[*phase].on_call && !plan_[*phase].skipped && !lights_.phases[*phase].green;
  };
  if (Entry again = first_phases(lights_.group, false);
      !hurrying_ && std::ranges::any_of(again.phases, is_called_back))
    return again;
  size_t group = (lights_.group + 1) % count;
  while (group != lights_.group && is_idle_group(group)) group = (group + 1) % count;
  return first_phases(group, true);
}

std::optional<size_t> Sequencer::next_in_ring(size_t ring, size_t phase) const {
  const std::vector<size_t>& order = junction_.groups[lights_.group].rings[ring];
  const auto next = std::find_if(std::ranges::find(order, phase) + 1, order.end(),
                                 [&](size_t later) { return !is_passed_over(later, hurrying_); });
  return next == order.end() ? std::nullopt : std::optional(*next);
}

double Sequencer::longest_green_s(size_t phase) const {
  const double own_s = junction_.phases[phase].max_green_s;
  return plan_[phase].on_call && !hurrying_
             ? std::max(own_s, rules_.longest_red_s - kEmergencyGraceS + grace_s(plan_))
             : own_s;
}

double Sequencer::planned_green_s(size_t phase) const {
  const PhaseLight& light = lights_.phases[phase];
  const double least_s = std::max(junction_.phases[phase].min_green_s,
                                  light.green ? light.walk_until_s - light.green_start_s : 0);
  if (hurrying_ || std::isnan(plan_[phase].green_s)) return least_s;
  const double whole_ticks_s = std::round(plan_[phase].green_s / tick_s_) * tick_s_;
  const double longest_s = std::floor(longest_green_s(phase) / tick_s_ + kInstantS) * tick_s_;
  return std::max(least_s, std::min(whole_ticks_s, longest_s));
}

double Sequencer::time_to_barrier_s(size_t ring_number) const {
  const Ring& ring = rings_[ring_number];
  if (ring.mode == Ring::Mode::kAtBarrier) return 0;
  const double elapsed_s = lights_.now_s - ring.since_s;
  double remaining_s = 0;
  std::optional<size_t> phase = ring.next;
  if (ring.mode == Ring::Mode::kGreen) {
    remaining_s = std::max(0.0, planned_green_s(ring.phase) - elapsed_s) +
                  duration_s(junction_.phases[ring.phase].change);
    phase = next_in_ring(ring_number, ring.phase);
  } else {
    for (size_t step = ring.step; step < ring.change.size(); ++step)
      remaining_s += ring.change[step].duration_s;
    remaining_s -= elapsed_s;
  }
  for (; phase; phase = next_in_ring(ring_number, *phase)) {
    remaining_s += planned_green_s(*phase) + duration_s(junction_.phases[*phase].change);
  }
  return remaining_s;
}

bool Sequencer::waits_for_another_ring(size_t ring_number, bool at_barrier) const {
  const Ring& ring = rings_[ring_number];
  const Phase& phase = junction_.phases[ring.phase];
  const bool may_extend = lights_.now_s + tick_s_ - ring.since_s <= longest_green_s(ring.phase) + kInstantS;
  for (size_t number = 0; number < rings_.size(); ++number) {
    const Ring& other = rings_[number];
    if (number == ring_number || other.mode == Ring::Mode::kAtBarrier) continue;
    if (at_barrier && may_extend && time_to_barrier_s(number) > duration_s(phase.change) + tick_s_ / 2)
      return true;
    // A link that both rings serve must finish one ring's clearance before it starts the other's.
    for (const size_t cleared : junction_.groups[lights_.group].rings[number]) {
      const bool clearing = other.mode == Ring::Mode::kChanging
                                ? cleared == other.phase && (other.next || !at_barrier)
                                : cleared != other.phase && other.since_s == lights_.now_s;
      if (clearing && share_a_link(junction_, ring.phase, cleared)) return true;
    }
  }
  return false;
}

Change Sequencer::change_to_barrier(size_t ring) const {
  const Phase& phase = junction_.phases[rings_[ring].phase];
  const size_t last = junction_.groups[lights_.group].rings[ring].back();

  if (rings_.size() > 1) {
    // With two rings a barrier stops everything, so the change does not depend on what follows.
    if (rings_[ring].phase == last) return phase.change;
    return shortcut(junction_, rules_, phase, nullptr, red_clearance_s(junction_.phases[last].change));
  }
  if (after_barrier_->group == (lights_.group + 1) % junction_.groups.size()) return phase.change;
  return shortcut(junction_, rules_, phase, &junction_.phases[*after_barrier_->phases.front()]);
}

void Sequencer::enter(const Entry& entry) {
  lights_.group = entry.group;
  lights_.group_start_s = lights_.now_s;
  for (size_t ring = 0; ring < rings_.size(); ++ring) {
    if (entry.phases[ring]) start_green(rings_[ring], *entry.phases[ring]);
  }
}

void Sequencer::start_green(Ring& ring, size_t phase) {
  ring.mode = Ring::Mode::kGreen;
  ring.phase = phase;
  ring.since_s = lights_.now_s;
  lights_.phases[phase].green = true;
  lights_.phases[phase].next = false;
  lights_.phases[phase].green_start_s = lights_.phases[phase].walk_until_s = lights_.now_s;
  start_walk_if_due(ring);
}

void Sequencer::start_walk_if_due(Ring& ring) {
  const Phase& phase = junction_.phases[ring.phase];
  if (!phase.walk) return;
  const bool called = pressed_since_s(junction_, phase, lights_).has_value();
  if (has_timed_walk(phase)) {
    if ((phase.walk->on_call && !called) || (plan_[ring.phase].yields_to_emergency && !hurrying_)) return;
    ring.walk_since_s = lights_.now_s;
  } else if (!called) {
    return;
  }
  lights_.phases[ring.phase].walk_until_s = lights_.now_s + phase.walk->walk_s + phase.walk->clearance_s;
}

void Sequencer::end_walk_if_due(Ring& ring) {
  if (!ring.walk_since_s) return;
  const Walk walk = junction_.phases[ring.phase].walk.value_or(Walk{});
  if (lights_.now_s - *ring.walk_since_s < walk.walk_s - kInstantS) return;
  ring.walk_since_s.reset();
  lights_.phases[ring.phase].walk_until_s = lights_.now_s + walk.clearance_s;
}

void Sequencer::end_green_if_due(size_t ring_number) {
  Ring& ring = rings_[ring_number];
  if (ring.mode != Ring::Mode::kGreen || ring.walk_since_s) return;
  if (lights_.now_s - ring.since_s < planned_green_s(ring.phase) - kInstantS) return;
  const std::optional<size_t> next = next_in_ring(ring_number, ring.phase);
  if (waits_for_another_ring(ring_number, !next)) return;

  const Phase& phase = junction_.phases[ring.phase];
  if (next) {
    const std::vector<size_t>& order = junction_.groups[lights_.group].rings[ring_number];
    const bool in_order = *(std::ranges::find(order, ring.phase) + 1) == *next;
    ring.change = in_order ? phase.change : shortcut(junction_, rules_, phase, &junction_.phases[*next]);
  } else {
    if (!after_barrier_) after_barrier_ = next_entry();
    ring.change = change_to_barrier(ring_number);
  }
  lights_.phases[ring.phase].green = false;
  lights_.phases[ring.phase].green_end_s = lights_.now_s;
  ring.mode = Ring::Mode::kChanging;
  ring.next = next;
  if (next) lights_.phases[*next].next = true;
  ring.step = 0;
  ring.since_s = lights_.now_s;
  continue_change(ring);
}

void Sequencer::continue_change(Ring& ring) {
  if (ring.mode != Ring::Mode::kChanging) return;
  while (ring.step < ring.change.size() &&
         lights_.now_s - ring.since_s >= ring.change[ring.step].duration_s - kInstantS) {
    ++ring.step;
    ring.since_s = lights_.now_s;
  }
  if (ring.step < ring.change.size()) return;
  if (ring.next) {
    start_green(ring, *ring.next);
  } else {
    ring.mode = Ring::Mode::kAtBarrier;
  }
}

void Sequencer::compose_state() {
  bool first = true;
  for (const Ring& ring : rings_) {
    const std::string& shown = ring.mode == Ring::Mode::kGreen      ? junction_.phases[ring.phase].state
                               : ring.mode == Ring::Mode::kChanging ? ring.change[ring.step].state
                                                                    : junction_.rest_state;
    if (std::exchange(first, false)) {
      lights_.state = shown;
    } else {
      overlay(lights_.state, shown);
    }
  }
  hide_timed_walks(junction_, lights_.state);
  for (const Ring& ring : rings_) {
    if (!ring.walk_since_s) continue;
    for (const size_t link : crossings_of(junction_, junction_.phases[ring.phase])) lights_.state[link] = 'G';
  }
  answer_buttons(lights_);
}

}  // namespace greenveil

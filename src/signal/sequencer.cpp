#include "greenveil/signal/sequencer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/shortcut.hpp"

namespace greenveil {
namespace {

bool share_a_link(const Junction& junction, size_t first, size_t second) {
  for (size_t link = 0; link < junction.links.size(); ++link) {
    if (is_green(junction.phases[first].state[link]) && is_green(junction.phases[second].state[link]) &&
        !is_green(junction.rest_state[link])) {
      return true;
    }
  }
  return false;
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
  enter(entry_showing(junction, shown).value_or(first_phases(0, true)));
  compose_state();
}

bool Sequencer::can_start_from(const Junction& junction, const std::string& shown) {
  return entry_showing(junction, shown).has_value();
}

std::optional<Sequencer::Entry> Sequencer::entry_showing(const Junction& junction, const std::string& shown) {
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
      if (state == shown) return entry;
    }
  }
  return std::nullopt;
}

void Sequencer::follow(Plan plan) {
  if (plan.size() != junction_.phases.size()) return;
  plan_ = std::move(plan);
  for (size_t phase = 0; phase < plan_.size(); ++phase)
    plan_[phase].skipped &= !junction_.phases[phase].always_served;
}

const Lights& Sequencer::advance(double now_s) {
  lights_.now_s = now_s;
  hurrying_ = false;
  for (size_t link = 0; link < last_green_s_.size(); ++link) {
    if (is_green(lights_.state[link])) last_green_s_[link] = now_s;
    hurrying_ |= rules_.links[link].must_be_served && now_s - last_green_s_[link] > rules_.max_wait_s;
  }
  for (Ring& ring : rings_) continue_change(ring);
  for (size_t ring = 0; ring < rings_.size(); ++ring) end_green_if_due(ring);
  if (std::ranges::all_of(rings_, [](const Ring& ring) { return ring.mode == Ring::Mode::kAtBarrier; })) {
    enter(*std::exchange(after_barrier_, std::nullopt));
  }
  compose_state();
  return lights_;
}

Sequencer::Entry Sequencer::first_phases(size_t group, bool in_order) const {
  Entry entry{group, {}};
  for (const std::vector<size_t>& ring : junction_.groups[group].rings) {
    std::optional<size_t>& first = entry.phases.emplace_back();
    if (ring.empty()) continue;
    const auto wanted =
        std::ranges::find_if(ring, [&](size_t phase) { return in_order || !plan_[phase].skipped; });
    // A ring with nothing wanted serves its main phase rather than hold traffic at red for nobody.
    first = wanted != ring.end() ? *wanted : *std::ranges::max_element(ring, {}, [&](size_t phase) {
      return junction_.phases[phase].own_green_s;
    });
  }
  return entry;
}

Sequencer::Entry Sequencer::next_entry() const {
  const size_t count = junction_.groups.size();
  for (size_t ahead = 1; ahead < count && !hurrying_; ++ahead) {
    const size_t group = (lights_.group + ahead) % count;
    Entry entry = first_phases(group, false);
    if (std::ranges::any_of(entry.phases, [&](auto phase) { return phase && !plan_[*phase].skipped; }))
      return entry;
  }
  const auto is_called_back = [&](std::optional<size_t> phase) {
    return phase && plan_[*phase].on_call && !plan_[*phase].skipped && !lights_.phases[*phase].green;
  };
  if (Entry again = first_phases(lights_.group, false);
      !hurrying_ && std::ranges::any_of(again.phases, is_called_back))
    return again;
  return first_phases((lights_.group + 1) % count, true);
}

std::optional<size_t> Sequencer::next_in_ring(size_t ring, size_t phase) const {
  const std::vector<size_t>& order = junction_.groups[lights_.group].rings[ring];
  const auto next = std::find_if(std::ranges::find(order, phase) + 1, order.end(),
                                 [&](size_t later) { return hurrying_ || !plan_[later].skipped; });
  return next == order.end() ? std::nullopt : std::optional(*next);
}

double Sequencer::longest_green_s(size_t phase) const {
  const double own_s = junction_.phases[phase].max_green_s;
  return plan_[phase].on_call && !hurrying_ ? std::max(own_s, rules_.longest_red_s) : own_s;
}

double Sequencer::planned_green_s(size_t phase) const {
  const Phase& limits = junction_.phases[phase];
  if (hurrying_ || std::isnan(plan_[phase].green_s)) return limits.min_green_s;
  const double whole_ticks_s = std::round(plan_[phase].green_s / tick_s_) * tick_s_;
  const double longest_s = std::floor(longest_green_s(phase) / tick_s_ + kInstantS) * tick_s_;
  return std::max(limits.min_green_s, std::min(whole_ticks_s, longest_s));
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
  const Entry usual = first_phases((lights_.group + 1) % junction_.groups.size(), true);
  if (rings_.size() > 1) {
    // With two rings a barrier stops everything, so the change does not depend on what follows.
    if (rings_[ring].phase == last) return phase.change;
    return shortcut(junction_, rules_, phase, nullptr, red_clearance_s(junction_.phases[last].change));
  }
  if (after_barrier_->phases == usual.phases) return phase.change;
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
  lights_.phases[phase].green_start_s = lights_.now_s;
}

void Sequencer::end_green_if_due(size_t ring_number) {
  Ring& ring = rings_[ring_number];
  if (ring.mode != Ring::Mode::kGreen) return;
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
}

}  // namespace greenveil

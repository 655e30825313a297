#include "greenveil/field/cabinet/ring_timer.hpp"

#include <algorithm>
#include <utility>

namespace greenveil::emulator {
namespace {

bool has(PhaseMask mask, const PhaseTiming* phase) { return (mask & bit_of(phase->number)) != 0; }

}  // namespace

using enum CabinetEvent;

RingTimer::RingTimer(const Site& site, Note note) : note_(std::move(note)), order_(order_of(site)) {
  for (const PhaseTiming& phase : site.phases) {
    in_use_ |= bit_of(phase.number);
    if ((std::get<long>(phase_row(site, phase.number).at(kOptions)) & kDualEntryOption) != 0)
      dual_entry_ |= bit_of(phase.number);
  }
  show();
}

void RingTimer::step(Ticks now, const Demand& demand) {
  now_ = now;
  if (crossings_ == 0) enter(0, demand);
  for (Ring& ring : rings_) time_clearance(ring);
  if (std::ranges::all_of(rings_, [](const Ring& ring) { return ring.interval == Interval::kRest; }))
    crossing_ = false;
  resting_ = false;
  if (!crossing_) {
    for (size_t ring = 0; ring < kMaxRings; ++ring) run_ring(ring, demand);
    cross_barrier_if_ready(demand);
  }
  show();
}

void RingTimer::run_ring(size_t number, const Demand& demand) {
  Ring& ring = rings_[number];
  // A ring that crossed with nothing to serve joins in when it is called.
  if (!ring.on_this_side && ring.next == nullptr && greens() != 0)
    ring.next = first_among(demand.calls, number);
  if (ring.interval == Interval::kRest && ring.next != nullptr) start_green(ring, demand);
  if (ring.interval != Interval::kGreen) return;
  time_green(ring, is_opposed(number, demand), demand);
  const std::optional<CabinetEvent> reason = reason_to_end(ring, demand);
  if (reason && (ring.next = first_among(demand.calls & still_ahead(number), number)) != nullptr)
    end_green(ring, *reason);
}

const PhaseTiming* RingTimer::first_among(PhaseMask phases, size_t ring) const {
  for (const PhaseTiming* phase : order_[side_][ring]) {
    if (has(phases, phase)) return phase;
  }
  return nullptr;
}

PhaseMask RingTimer::still_ahead(size_t ring) const {
  PhaseMask ahead = 0;
  for (const PhaseTiming* phase : order_[side_][ring])
    ahead = rings_[ring].on_this_side && phase == rings_[ring].phase ? 0 : ahead | bit_of(phase->number);
  return ahead;
}

PhaseMask RingTimer::greens() const {
  PhaseMask greens = 0;
  for (const Ring& ring : rings_) {
    if (ring.interval == Interval::kGreen) greens |= bit_of(ring.phase->number);
  }
  return greens;
}

PhaseMask RingTimer::main_phases(size_t side) const {
  PhaseMask phases = 0;
  for (const auto& ring : order_[side]) {
    const auto last = std::find_if(ring.rbegin(), ring.rend(),
                                   [&](const PhaseTiming* phase) { return has(dual_entry_, phase); });
    if (last != ring.rend()) phases |= bit_of((*last)->number);
  }
  return phases;
}

bool RingTimer::is_opposed(size_t ring, const Demand& demand) const {
  PhaseMask waiting = demand.calls & ~greens();
  for (size_t other = 0; other < kMaxRings; ++other) {
    if (other != ring) waiting &= ~still_ahead(other);
  }
  return waiting != 0;
}

std::optional<CabinetEvent> RingTimer::reason_to_end(const Ring& ring, const Demand& demand) const {
  if (ring.interval != Interval::kGreen || !ring.minimum_done || ring.walk != Walk::kNone ||
      has(demand.holds, ring.phase))
    return std::nullopt;
  if (has(demand.force_offs, ring.phase)) return kForceOff;
  if (!has(demand.extended, ring.phase)) return kGapOut;
  const Ticks maximum = demand.maxima[ring.phase->number];
  const std::optional<Ticks> since = has(demand.max_recalls, ring.phase) ? ring.since : ring.opposed_since;
  return maximum > 0 && since && now_ - *since >= maximum ? std::optional(kMaxOut) : std::nullopt;
}

void RingTimer::cross_barrier_if_ready(const Demand& demand) {
  for (const Ring& ring : rings_) {
    if (ring.interval != Interval::kRest && !reason_to_end(ring, demand)) return;
  }
  resting_ = !choose_next_side(demand);
  if (resting_ && !demand.to_red) return;
  crossing_ = true;
  for (Ring& ring : rings_) {
    if (const std::optional<CabinetEvent> reason = reason_to_end(ring, demand)) end_green(ring, *reason);
  }
}

bool RingTimer::choose_next_side(const Demand& demand) {
  const PhaseMask waiting = demand.calls & ~greens();
  const auto waits = [&](const std::vector<const PhaseTiming*>& ring) {
    return std::ranges::any_of(ring, [&](const PhaseTiming* phase) { return has(waiting, phase); });
  };
  for (size_t ahead = 1; ahead <= order_.size(); ++ahead) {
    const size_t side = (side_ + ahead) % order_.size();
    if (std::ranges::none_of(order_[side], waits)) continue;
    enter(side, demand);
    return true;
  }
  return false;
}

void RingTimer::enter(size_t side, const Demand& demand) {
  order_ = *demand.order;
  side_ = side;
  ++crossings_;
  for (size_t ring = 0; ring < kMaxRings; ++ring) {
    const PhaseTiming* called = first_among(demand.calls, ring);
    rings_[ring].next = called != nullptr ? called : first_among(main_phases(side) & ~demand.omits, ring);
    rings_[ring].on_this_side = false;
  }
}

void RingTimer::start_green(Ring& ring, const Demand& demand) {
  ring = {.interval = Interval::kGreen, .phase = ring.next, .since = now_, .on_this_side = true};
  note(ring, {kPhaseOn, kBeginGreen});
  if (has(demand.walks, ring.phase)) start_walk(ring);
}

void RingTimer::start_walk(Ring& ring) {
  ring.walk = Walk::kWalk;
  ring.walk_since = now_;
  note(ring, {kBeginWalk});
}

void RingTimer::time_green(Ring& ring, bool opposed, const Demand& demand) {
  ring.opposed_since = opposed ? std::optional(ring.opposed_since.value_or(now_)) : std::nullopt;
  if (lasted(ring.since, ring.phase->min_green_s) && !std::exchange(ring.minimum_done, true))
    note(ring, {kMinimumComplete});
  if (ring.walk == Walk::kNone && !opposed && has(demand.second_walks, ring.phase)) start_walk(ring);
  if (ring.walk == Walk::kWalk && lasted(ring.walk_since, ring.phase->walk_s)) {
    ring.walk = Walk::kClearance;
    ring.walk_since = now_;
    note(ring, {kBeginPedClearance});
  }
  if (ring.walk == Walk::kClearance && lasted(ring.walk_since, ring.phase->ped_clearance_s)) {
    ring.walk = Walk::kNone;
    note(ring, {kBeginDontWalk});
  }
}

void RingTimer::end_green(Ring& ring, CabinetEvent reason) {
  note(ring, {reason, kEndGreen, kBeginYellow});
  ring.interval = Interval::kYellow;
  ring.since = now_;
}

void RingTimer::time_clearance(Ring& ring) {
  if (ring.interval == Interval::kYellow && lasted(ring.since, ring.phase->yellow_s)) {
    note(ring, {kEndYellow});
    if (ring.phase->red_clearance_s > 0) note(ring, {kBeginRedClearance});
    ring.interval = Interval::kRed;
    ring.since = now_;
  }
  if (ring.interval == Interval::kRed && lasted(ring.since, ring.phase->red_clearance_s)) {
    if (ring.phase->red_clearance_s > 0) note(ring, {kEndRedClearance});
    note(ring, {kInactive});
    ring.interval = Interval::kRest;
  }
}

std::vector<RingTimer::Place> RingTimer::places() const {
  const auto clearance_left = [&](const Ring& ring) -> Ticks {
    if (ring.interval == Interval::kYellow) return ring.since + clearance_of(*ring.phase) - now_;
    return ring.interval == Interval::kRed ? ring.since + ticks_in(ring.phase->red_clearance_s) - now_ : 0;
  };
  Ticks until_all_clear = 0;
  for (const Ring& ring : rings_) until_all_clear = std::max(until_all_clear, clearance_left(ring));
  std::vector<Place> places;
  for (const Ring& ring : rings_) {
    if (ring.next != nullptr) {
      const Ticks until_green = crossing_ ? until_all_clear : clearance_left(ring);
      places.push_back({ring.next->number, 0, until_green + ticks_in(ring.next->least_green_s())});
    } else if (ring.interval == Interval::kGreen) {
      const Ticks walk_end = ring.walk == Walk::kNone ? now_
                             : ring.walk == Walk::kWalk
                                 ? ring.walk_since + crossing_time_of(*ring.phase)
                                 : ring.walk_since + ticks_in(ring.phase->ped_clearance_s);
      places.push_back({ring.phase->number, now_ - ring.since,
                        std::max(walk_end, ring.since + ticks_in(ring.phase->min_green_s)) - now_});
    }
  }
  return places;
}

void RingTimer::show() {
  lights_ = {};
  for (const Ring& ring : rings_) {
    if (ring.next != nullptr) lights_.nexts |= bit_of(ring.next->number);
    if (ring.interval == Interval::kRest) continue;
    const PhaseMask bit = bit_of(ring.phase->number);
    lights_.ons |= bit;
    if (ring.interval != Interval::kRed)
      (ring.interval == Interval::kGreen ? lights_.greens : lights_.yellows) |= bit;
    if (ring.walk != Walk::kNone) (ring.walk == Walk::kWalk ? lights_.walks : lights_.ped_clears) |= bit;
  }
  lights_.reds = in_use_ & ~(lights_.greens | lights_.yellows);
  lights_.dont_walks = in_use_ & ~(lights_.walks | lights_.ped_clears);
}

void RingTimer::note(const Ring& ring, std::initializer_list<CabinetEvent> events) const {
  for (const CabinetEvent event : events) note_(event, ring.phase->number);
}

}  // namespace greenveil::emulator

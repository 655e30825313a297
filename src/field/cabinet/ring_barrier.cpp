#include "greenveil/field/cabinet/ring_barrier.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {

using enum CabinetEvent;

RingBarrier::RingBarrier(const Site& site, double now_s, Report report)
    : site_(site),
      groups_(junction_of(site).groups),
      report_(std::move(report)),
      now_s_(now_s),
      rings_(groups_.front().rings.size()) {
  for (size_t ring = 0; ring < rings_.size(); ++ring) rings_[ring].next = first_called(0, ring, nullptr);
  advance(now_s);
}

void RingBarrier::command(const Commands& commands) {
  commanded_s_ = now_s_;
  replace_commands(commands);
}

void RingBarrier::replace_commands(const Commands& commands) {
  const Commands before = std::exchange(commands_, commands);
  for (const PhaseTiming& phase : site_.phases) {
    const PhaseMask bit = bit_of(phase.number);
    if (((before.holds ^ commands.holds) & bit) != 0)
      report_((commands.holds & bit) != 0 ? kHoldOn : kHoldOff, phase.number, now_s_);
    if (((before.omits ^ commands.omits) & bit) != 0)
      report_((commands.omits & bit) != 0 ? kOmitOn : kOmitOff, phase.number, now_s_);
    if (phase.walk_s > 0) ped_calls_ |= commands.ped_calls & bit;
  }
}

Commands RingBarrier::in_force() const {
  constexpr PhaseMask kAll = ~PhaseMask{0};
  if (panel.flash) return {.omits = kAll, .force_offs = kAll};
  if (!panel.preempt) return panel.manual ? Commands{} : commands_;
  PhaseMask dwell = 0;
  for (size_t ring = 0; ring < rings_.size(); ++ring) {
    if (const PhaseTiming* phase = main_phase(0, ring, 0)) dwell |= bit_of(phase->number);
  }
  // The dwell phases are not held, since one may have to go round with the other ring. Nothing else is
  // called.
  return {.omits = ~dwell, .ped_omits = kAll, .force_offs = kAll, .calls = dwell};
}

PhaseMask RingBarrier::calls() const {
  const Commands orders = in_force();
  const bool by_itself = !commanded_s_ || panel.manual;
  PhaseMask called = 0;
  for (const PhaseTiming& phase : site_.phases) {
    const bool recalled = by_itself || phase.recall != Recall::kNone || phase.ped_recall;
    called |=
        bit_of(phase.number) & (recalled ? ~PhaseMask{0} : orders.calls | (ped_calls_ & ~orders.ped_omits));
  }
  return called & ~orders.omits;
}

const PhaseTiming* RingBarrier::first_called(size_t group, size_t ring, const PhaseTiming* after) const {
  const PhaseMask called = calls();
  for (const size_t index : groups_[group].rings[ring]) {
    const PhaseTiming* phase = &site_.phases[index];
    if ((after == nullptr || phase > after) && (called & bit_of(phase->number)) != 0) return phase;
  }
  return nullptr;
}

const PhaseTiming* RingBarrier::main_phase(size_t group, size_t ring, PhaseMask except) const {
  const PhaseTiming* longest = nullptr;
  for (const size_t index : groups_[group].rings[ring]) {
    const PhaseTiming& phase = site_.phases[index];
    if ((except & bit_of(phase.number)) == 0 && (longest == nullptr || phase.green_s >= longest->green_s))
      longest = &phase;
  }
  return longest;
}

bool RingBarrier::lasted(const Ring& ring, double seconds) const {
  return now_s_ - ring.since_s >= seconds - kInstantS;
}

std::optional<CabinetEvent> RingBarrier::reason_to_end(const Ring& ring) const {
  if (ring.interval != Interval::kGreen || !ring.minimum_done || ring.walk != Walk::kNone)
    return std::nullopt;
  const Commands orders = in_force();
  const PhaseMask bit = bit_of(ring.phase->number);
  if ((orders.holds & bit) != 0) return std::nullopt;
  if ((orders.force_offs & bit) != 0) return kForceOff;
  if (lasted(ring, ring.phase->max_green_s)) return kMaxOut;
  // A standing call extends a green, as a detector that never clears would.
  return (orders.calls & bit) == 0 && lasted(ring, ring.phase->green_s) ? std::optional(kGapOut)
                                                                        : std::nullopt;
}

void RingBarrier::advance(double now_s) {
  now_s_ = now_s;
  if (commanded_s_ && backup_time_s > 0 &&
      now_s - *commanded_s_ >= static_cast<double>(backup_time_s) - kInstantS) {
    commanded_s_.reset();
    fell_back_ = true;
    replace_commands({});
  }
  for (Ring& ring : rings_) time_clearance(ring);
  const bool all_rest =
      std::ranges::all_of(rings_, [](const Ring& ring) { return ring.interval == Interval::kRest; });
  for (size_t number = 0; number < rings_.size(); ++number) {
    Ring& ring = rings_[number];
    if (ring.interval == Interval::kRest && ring.next != nullptr && (all_rest || !crossing_))
      start_green(ring);
    time_green(ring);
    const std::optional<CabinetEvent> reason = reason_to_end(ring);
    if (reason && (ring.next = first_called(group_, number, ring.phase)) != nullptr) end_green(ring, *reason);
  }
  if (all_rest) crossing_ = false;
  if (!crossing_) cross_barrier_if_ready();
}

void RingBarrier::cross_barrier_if_ready() {
  PhaseMask waiting = calls();
  for (const Ring& ring : rings_) {
    if (ring.interval != Interval::kRest && !reason_to_end(ring)) return;
    if (ring.interval == Interval::kGreen) waiting &= ~bit_of(ring.phase->number);
  }
  if (!choose_next_group(waiting) && !panel.flash) return;
  crossing_ = true;
  for (Ring& ring : rings_) {
    if (const std::optional<CabinetEvent> reason = reason_to_end(ring)) end_green(ring, *reason);
  }
}

bool RingBarrier::choose_next_group(PhaseMask waiting) {
  for (size_t ahead = 1; ahead <= groups_.size(); ++ahead) {
    const size_t group = (group_ + ahead) % groups_.size();
    const auto waits = [&](const std::vector<size_t>& ring) {
      return std::ranges::any_of(
          ring, [&](size_t index) { return (waiting & bit_of(site_.phases[index].number)) != 0; });
    };
    if (std::ranges::none_of(groups_[group].rings, waits)) continue;
    group_ = group;
    for (size_t ring = 0; ring < rings_.size(); ++ring) {
      const PhaseTiming* called = first_called(group, ring, nullptr);
      rings_[ring].next = called != nullptr ? called : main_phase(group, ring, in_force().omits);
    }
    return true;
  }
  return false;
}

void RingBarrier::start_green(Ring& ring) {
  ring = {Interval::kGreen, ring.next, nullptr, now_s_};
  report(ring, {kPhaseOn, kBeginGreen});
  const PhaseMask bit = bit_of(ring.phase->number);
  if (ring.phase->walk_s <= 0 || (in_force().ped_omits & bit) != 0 ||
      !(ring.phase->ped_recall || (ped_calls_ & bit) != 0))
    return;
  ped_calls_ &= ~bit;
  ring.walk = Walk::kWalk;
  report(ring, {kBeginWalk});
}

void RingBarrier::time_green(Ring& ring) {
  if (ring.interval != Interval::kGreen) return;
  if (lasted(ring, ring.phase->min_green_s) && !std::exchange(ring.minimum_done, true))
    report(ring, {kMinimumComplete});
  if (ring.walk == Walk::kWalk && lasted(ring, ring.phase->walk_s)) {
    ring.walk = Walk::kClearance;
    ring.walk_ended_s = now_s_;
    report(ring, {kBeginPedClearance});
  }
  if (ring.walk == Walk::kClearance &&
      now_s_ - ring.walk_ended_s >= ring.phase->ped_clearance_s - kInstantS) {
    ring.walk = Walk::kNone;
    report(ring, {kBeginDontWalk});
  }
}

void RingBarrier::end_green(Ring& ring, CabinetEvent reason) {
  report(ring, {reason, kEndGreen, kBeginYellow});
  commands_.force_offs &= ~bit_of(ring.phase->number);
  ring.interval = Interval::kYellow;
  ring.since_s = now_s_;
}

void RingBarrier::time_clearance(Ring& ring) {
  if (ring.interval == Interval::kYellow && lasted(ring, ring.phase->yellow_s)) {
    report(ring, {kEndYellow});
    if (ring.phase->red_clearance_s > 0) report(ring, {kBeginRedClearance});
    ring.interval = Interval::kRed;
    ring.since_s = now_s_;
  }
  if (ring.interval == Interval::kRed && lasted(ring, ring.phase->red_clearance_s)) {
    if (ring.phase->red_clearance_s > 0) report(ring, {kEndRedClearance});
    report(ring, {kInactive});
    ring.interval = Interval::kRest;
  }
}

void RingBarrier::report(const Ring& ring, std::initializer_list<CabinetEvent> events) const {
  for (const CabinetEvent event : events) report_(event, ring.phase->number, now_s_);
}

CabinetStatus RingBarrier::status() const {
  CabinetStatus status{.ped_calls = ped_calls_, .backup_time_s = backup_time_s};
  for (const Ring& ring : rings_) {
    if (ring.next != nullptr) status.nexts |= bit_of(ring.next->number);
    if (ring.interval == Interval::kRest) continue;
    const PhaseMask bit = bit_of(ring.phase->number);
    status.ons |= bit;
    if (ring.interval != Interval::kRed)
      (ring.interval == Interval::kGreen ? status.greens : status.yellows) |= bit;
    if (ring.walk != Walk::kNone) (ring.walk == Walk::kWalk ? status.walks : status.ped_clears) |= bit;
  }
  for (const PhaseTiming& phase : site_.phases) {
    status.reds |= bit_of(phase.number) & ~(status.greens | status.yellows);
    status.dont_walks |= bit_of(phase.number) & ~(status.walks | status.ped_clears);
  }
  status.calls = calls() & ~status.greens;
  status.control = panel.manual   ? kManualControl
                   : commanded_s_ ? kSystemControl
                   : fell_back_   ? kBackupMode
                                  : kTimeBase;
  status.flash = panel.flash ? kManualFlash : kNotFlashing;
  status.alarms = panel.preempt ? kPreemptionAlarm : 0;
  return status;
}

}  // namespace greenveil

#include "greenveil/field/cabinet/coordinator.hpp"

#include <algorithm>
#include <utility>

namespace greenveil::emulator {
namespace {

/// NTCIP's limit for getting in step.
constexpr Ticks kCyclesAllowed = 3;
/// A correction is spread over this many, which leaves one for late greens to catch up with the timer.
constexpr double kCyclesToCorrect = 2;
/// The usual pace of a correction, as a share of real time. It is exceeded only to finish in time.
constexpr double kUsualCorrection = 0.25;
/// Greens may be early or late by this part of a cycle without a correction, since force-offs absorb it.
constexpr Ticks kPartAbsorbed = 4;

}  // namespace

using enum CabinetEvent;

Coordinator::Coordinator(const Site& site, CyclePlan plan, Note note)
    : site_(site), plan_(std::move(plan)), note_(std::move(note)) {}

Ticks Coordinator::lag() const {
  return within_cycle(unix_time_ - plan_.offset + plan_.local_zero - position_, plan_.cycle);
}

void Coordinator::keep_time(Ticks unix_time, Ticks elapsed, const RingTimer& rings) {
  unix_time_ = unix_time;
  if (state_ == State::kPickingUp || elapsed > 1) {
    pick_up(rings);
  } else if (elapsed == 1) {
    tick(rings);
  }
  has_been_in_step_ |= in_step();
  out_of_step_for_ = in_step() ? 0 : out_of_step_for_ + elapsed;
}

void Coordinator::pick_up(const RingTimer& rings) {
  state_ = State::kPickingUp;
  const std::vector<RingTimer::Place> places = rings.places();
  if (places.empty()) return;
  const CyclePlan::SideSlot& side = plan_.sides[rings.side()];
  Ticks earliest = side.end;
  Ticks latest = side.end;
  for (const RingTimer::Place& place : places) {
    const bool omitted = (plan_.omitted & bit_of(place.phase)) != 0;
    const CyclePlan::PhaseSlot& slot = plan_.slots[place.phase];
    earliest = std::min(earliest, (omitted ? side.start : slot.start) - plan_.cycle / kPartAbsorbed);
    latest = std::min(latest, (omitted ? side.start : slot.force_off) - place.until_free);
  }
  // Of the positions that suit the rings, the nearest to the time of day.
  position_ = latest;
  const Ticks lead = within_cycle(-lag(), plan_.cycle);
  const Ticks room = std::max<Ticks>(0, latest - earliest);
  if (lead - room < lag()) position_ -= std::min(lead, room);

  for (const RingTimer::Place& place : places) green_from_[place.phase] = position_ - place.green_for;
  greens_ = rings.lights().greens;
  crossings_ = rings.crossings();
  turn_ = side.turn;
  closed_ = missed_ = 0;
  note_(kCycleState, static_cast<int>(State::kPickingUp));
  choose_correction();
}

void Coordinator::tick(const RingTimer& rings) {
  const Ticks absorbed = std::min(plan_.slack, plan_.cycle / kPartAbsorbed);
  // A hold or a long walk keeps the rings back, and the timer waits rather than leave every green its
  // minimum.
  if (!rings.resting() && position_ >= plan_.sides[rings.side()].end + absorbed)
    return become(State::kWaiting);
  if (state_ == State::kAdding || state_ == State::kSubtracting) correction_due_ += correction_rate_;
  const bool corrects = correction_due_ >= 1;
  if (corrects) correction_due_ -= 1;
  if (!corrects || state_ != State::kAdding) move_on();
  if (corrects && state_ == State::kSubtracting) move_on();
  if (state_ == State::kWaiting || lag() == 0) choose_correction();
}

void Coordinator::choose_correction() {
  correction_due_ = 0;
  if (lag() == 0) return become(State::kInStep);
  const auto cycle = static_cast<double>(plan_.cycle);
  const double time_allowed = kCyclesToCorrect * cycle;
  // Half of the slack is left, so that greens which are at their minimum do not hold the timer up.
  correction_rate_ = std::min(kUsualCorrection, static_cast<double>(plan_.slack) / 2 / cycle);
  if (static_cast<double>(lag()) <= correction_rate_ * time_allowed) return become(State::kSubtracting);
  correction_rate_ = std::max(kUsualCorrection, (cycle - static_cast<double>(lag())) / time_allowed);
  become(State::kAdding);
}

void Coordinator::move_on() {
  ++position_;
  if (within_cycle(position_ - plan_.local_zero, plan_.cycle) == 0)
    note_(kCycleState, static_cast<int>(State::kLocalZero));
  for (const PhaseTiming& phase : site_.phases) {
    if ((plan_.coordinated & bit_of(phase.number)) != 0 && position_ == plan_.slots[phase.number].force_off)
      note_(kYieldPoint, phase.number);
  }
}

void Coordinator::become(State state) {
  if (std::exchange(state_, state) != state) note_(kCycleState, static_cast<int>(state));
}

void Coordinator::suspend() {
  state_ = State::kPickingUp;
  out_of_step_for_ = 0;
}

void Coordinator::add_modes(Demand& demand) const {
  demand.order = &plan_.order;
  demand.omits |= plan_.omitted;
  demand.calls |= plan_.coordinated | plan_.min_recalls | plan_.max_recalls;
  demand.walks |= plan_.ped_recalls;
  demand.extended |= plan_.coordinated | plan_.max_recalls;
}

void Coordinator::add_limits(Demand& demand) {
  if (state_ == State::kPickingUp) return;
  demand.maxima = {};
  for (const PhaseTiming& phase : site_.phases) {
    const PhaseMask bit = bit_of(phase.number);
    const CyclePlan::PhaseSlot& slot = plan_.slots[phase.number];
    if ((closed_ & bit) == 0 && position_ >= slot.last_call) {
      closed_ |= bit;
      missed_ |= bit & ~demand.calls & ~plan_.coordinated & ~plan_.leading;
    }
    // One that starts early gets no more than its split, so that what others leave reaches the coordinated.
    const bool had_its_split = (greens_ & ~plan_.coordinated & bit) != 0 &&
                               position_ - green_from_[phase.number] >= slot.force_off - slot.start;
    if (position_ >= slot.force_off || had_its_split || (plan_.omitted & bit) != 0) demand.force_offs |= bit;
    if (position_ > slot.start && position_ + crossing_time_of(phase) > slot.force_off)
      demand.second_walks &= ~bit;
  }
  for (const CyclePlan::SideSlot& side : plan_.sides) {
    if (side.turn >= turn_) demand.calls &= ~(missed_ & side.phases);
  }
}

void Coordinator::follow(const RingTimer& rings) {
  if (state_ == State::kPickingUp) return;
  const PhaseMask started = rings.lights().greens & ~std::exchange(greens_, rings.lights().greens);
  for (const int phase : phases_in(started)) green_from_[phase] = position_;
  const size_t turn_before = std::exchange(turn_, plan_.sides[rings.side()].turn);
  const bool crossed = std::exchange(crossings_, rings.crossings()) != rings.crossings();
  if (crossed ? turn_ <= turn_before : rings.resting() && position_ >= plan_.last_call) start_cycle();
}

void Coordinator::start_cycle() {
  closed_ = missed_ = 0;
  // A manager's force-offs can drive the rings round faster than the timer, which must not fall a cycle
  // behind.
  if (position_ < plan_.first_yield) return;
  position_ -= plan_.cycle;
  for (Ticks& from : green_from_) from -= plan_.cycle;
}

bool Coordinator::overdue() const { return out_of_step_for_ > kCyclesAllowed * plan_.cycle; }

long Coordinator::seconds_to_local_zero() const {
  return (plan_.cycle - within_cycle(position_ - plan_.local_zero, plan_.cycle) + kTicksASecond - 1) /
         kTicksASecond;
}

long Coordinator::seconds_since_system_zero() const {
  return within_cycle(unix_time_, plan_.cycle) / kTicksASecond;
}

}  // namespace greenveil::emulator

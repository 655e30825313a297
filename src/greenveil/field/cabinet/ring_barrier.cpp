#include "greenveil/field/cabinet/ring_barrier.hpp"

#include <algorithm>
#include <utility>

namespace greenveil {
namespace {

using emulator::Demand;
using emulator::kTicksASecond;
using emulator::Ticks;

constexpr PhaseMask kAllPhases = ~PhaseMask{0};
/// A process that was held up for longer takes one step, so that nobody sees an interval cut short.
constexpr Ticks kMostTicksMadeUp = 5;
/// A time this near to a tick, in ticks, is that tick.
constexpr double kNearTick = 0.01;

}  // namespace

using enum CabinetEvent;

RingBarrier::RingBarrier(const Site& site, double now_s, Report report)
    : database(emulator::database_for(site)),
      site_(site),
      report_(std::move(report)),
      note_([this](CabinetEvent event, int parameter) {
        report_(event, parameter, start_s_ + static_cast<double>(ticks_) / kTicksASecond);
      }),
      start_s_(now_s),
      now_s_(now_s),
      detectors_(site, note_),
      preemptor_(note_),
      patterns_(site, note_),
      rings_(site, note_),
      overlaps_(site, note_) {
  advance(now_s);
}

void RingBarrier::command(const Commands& commands) {
  for (const auto mask : kControlColumns) set_mask(mask, commands.*mask);
  select(commands.pattern);
  for (unsigned long column = 2; column < 2 + kControlColumns.size(); ++column)
    note_write(ntcip::control(column, 1), true);
}

void RingBarrier::set_mask(PhaseMask Commands::*mask, PhaseMask value) {
  const PhaseMask before = std::exchange(commands_.*mask, value);
  const PhaseMask in_use = rings_.lights().reds | rings_.lights().ons;
  const auto note = [&](CabinetEvent on, CabinetEvent off) {
    emulator::note_changes(note_, before & in_use, value & in_use, on, off);
  };
  if (mask == &Commands::holds) note(kHoldOn, kHoldOff);
  if (mask == &Commands::omits) note(kOmitOn, kOmitOff);
  if (mask == &Commands::ped_omits) note(kPedOmitOn, kPedOmitOff);
  // A pedestrian call is locked in, even if it is taken back before the next tick.
  if (mask == &Commands::ped_calls && (value & ~before) != 0)
    detectors_.update(ring_time_, database, rings_.lights(), obeyed());
}

void RingBarrier::select(long pattern) {
  commands_.pattern = pattern;
  handed_back_ = pattern == kStandbyPattern;
}

void RingBarrier::note_write(const Oid& name, bool controls) {
  backup_.note_write(name, controls, now_s_, database);
}

void RingBarrier::fall_back() {
  for (const auto mask : kControlColumns) set_mask(mask, 0);
  commands_.pattern = kStandbyPattern;
  handed_back_ = special_function = false;
  actuations = {};
}

void RingBarrier::advance(double now_s) {
  now_s_ = now_s;
  const double exact = (now_s - start_s_) * kTicksASecond;
  const Ticks due = std::max<Ticks>(0, static_cast<Ticks>(exact + kNearTick) - ticks_);
  const Ticks made_up = due > 0 && due <= kMostTicksMadeUp ? due - 1 : 0;
  for (Ticks count = 0; count < made_up; ++count) {
    ++ticks_;
    volumes_.pass(1, database);
    tick(1);
  }
  ticks_ += due - made_up;
  volumes_.pass(due - made_up, database);
  if (backup_.expires(now_s, database)) fall_back();
  sense();
  // Between two ticks the lights stay, since an interval begun then would be short.
  if (due > 0 || exact - static_cast<double>(ticks_) < kNearTick) tick(due - made_up);
}

void RingBarrier::sense() {
  const DetectorInputs inputs{wires.loops | actuations.loops, wires.buttons | actuations.buttons,
                              wires.faulty_loops};
  detectors_.sense(inputs);
  volumes_.sense(inputs);
  const Panel before = std::exchange(logged_panel_, panel);
  if (before.stop_time != panel.stop_time) note_(kStopTimeSwitch, panel.stop_time ? 1 : 0);
  if ((before.police || before.remote_manual) != by_hand()) note_(kManualControlSwitch, by_hand() ? 1 : 0);
  preemptor_.update(ring_time_, panel.preempt, rings_.lights().greens == rings_.main_phases(0));
  patterns_.call(called_pattern(), database);
}

void RingBarrier::tick(Ticks elapsed) {
  if (!panel.stop_time) ring_time_ += elapsed;
  detectors_.update(ring_time_, database, rings_.lights(), obeyed());
  emulator::Coordinator* coordinator = patterns_.coordinator();
  if (coordinator != nullptr && interrupted()) std::exchange(coordinator, nullptr)->suspend();
  if (panel.stop_time) return;

  Demand asked = demand();
  if (coordinator != nullptr) {
    coordinator->keep_time(std::llround(start_s_ * kTicksASecond) + ticks_, elapsed, rings_);
    coordinator->add_limits(asked);
  }
  const PhaseMask greens_before = rings_.lights().greens;
  rings_.step(ring_time_, asked);
  commands_.force_offs &= ~(greens_before & ~rings_.lights().greens);
  if (coordinator != nullptr) coordinator->follow(rings_);
  overlaps_.follow(rings_.lights());
  detectors_.update(ring_time_, database, rings_.lights(), obeyed());
}

long RingBarrier::called_pattern() const {
  if (panel.flash || panel.manual || by_hand()) return kFreePattern;
  for (const long pattern : {database.manual_pattern, commands_.pattern, database.scheduled_pattern}) {
    if (pattern != kStandbyPattern) return pattern;
  }
  return kFreePattern;
}

Commands RingBarrier::obeyed() const {
  return panel.manual || by_hand() || database.manual_pattern != kStandbyPattern ? Commands{} : commands_;
}

// What is asked for, whether or not it may be served.
Demand RingBarrier::wishes() const {
  const Commands orders = obeyed();
  Demand wishes{.order = &patterns_.free_order(),
                .calls = detectors_.calls() | orders.calls,
                .omits = orders.omits,
                .walks = detectors_.ped_calls(),
                .second_walks = detectors_.ped_calls() & ~orders.holds,
                .holds = orders.holds,
                .force_offs = orders.force_offs,
                .extended = detectors_.extended() | orders.calls};
  PhaseMask in_use = 0;
  for (const PhaseTiming& phase : site_.phases) {
    const PhaseMask bit = bit_of(phase.number);
    in_use |= bit;
    if (!site_.actuated || phase.recall == Recall::kMaximum) wishes.max_recalls |= bit;
    if (phase.recall == Recall::kMinimum || by_hand()) wishes.calls |= bit;
    if (phase.ped_recall && phase.walk_s > 0) wishes.walks |= bit;
    // A manager's standing call extends a green past the present plan's.
    const double longest_s =
        (orders.calls & bit) != 0 ? phase.max_green_s : std::min(phase.green_s, phase.max_green_s);
    const Ticks by_pattern = patterns_.free_maximum(phase.number);
    wishes.maxima[phase.number] = by_pattern > 0 ? by_pattern : emulator::ticks_in(longest_s);
  }
  wishes.calls = (wishes.calls | wishes.max_recalls) & in_use;
  wishes.extended |= wishes.max_recalls;
  if (coordinator() != nullptr) coordinator()->add_modes(wishes);
  return wishes;
}

Demand RingBarrier::demand() const {
  Demand demand = wishes();
  if (flashes())
    return {.order = demand.order, .omits = kAllPhases, .force_offs = kAllPhases, .to_red = true};
  if (preemptor_.serving()) {
    // The dwell phases are not held, since one may have to go round with the other ring.
    const PhaseMask dwell = rings_.main_phases(0);
    return {.order = demand.order, .calls = dwell, .omits = ~dwell, .force_offs = kAllPhases};
  }
  demand.walks &= ~obeyed().ped_omits;
  demand.second_walks &= demand.walks & ~demand.omits;
  demand.calls = (demand.calls | demand.walks) & ~demand.omits;
  return demand;
}

}  // namespace greenveil

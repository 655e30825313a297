#include "greenveil/field/cabinet/detectors.hpp"

#include <utility>

namespace greenveil::emulator {
namespace {

/// A detector's row may name any phase up to 255, or none.
PhaseMask bit_if_any(long phase) {
  return phase >= 1 && phase <= kMaxPhases ? bit_of(static_cast<int>(phase)) : 0;
}

}  // namespace

using enum CabinetEvent;

Detectors::Detectors(const Site& site, Note note) : site_(site), note_(std::move(note)) {
  for (const PhaseTiming& phase : site.phases) {
    if (phase.walk_s > 0) with_walks_ |= bit_of(phase.number);
  }
}

void Detectors::sense(const DetectorInputs& inputs) {
  const DetectorInputs before = std::exchange(inputs_, inputs);
  note_changes(note_, before.loops, inputs.loops, kLoopOn, kLoopOff);
  note_changes(note_, before.faulty_loops, inputs.faulty_loops, kLoopFault, kLoopRestored);
  note_changes(note_, before.buttons, inputs.buttons, kButtonOn, kButtonOff);
  // A faulty loop fails safe, as though it never cleared.
  seen_.loops |= inputs.loops | inputs.faulty_loops;
  seen_.buttons |= inputs.buttons;
}

void Detectors::update(Ticks now, const Database& database, const CabinetStatus& lights,
                       const Commands& commands) {
  update_vehicles(now, database, lights.greens, commands.calls);
  update_pedestrians(database, lights.walks, commands.ped_calls);
  seen_ = {inputs_.loops | inputs_.faulty_loops, inputs_.buttons};
}

void Detectors::update_vehicles(Ticks now, const Database& database, PhaseMask greens, PhaseMask commanded) {
  PhaseMask calling = 0;
  PhaseMask extending = 0;
  for (size_t loop = 0; loop < database.loops.size(); ++loop) {
    if ((seen_.loops >> loop & 1) == 0) continue;
    const LoopRow& row = database.loops[loop];
    if ((row.options & kCalls) != 0) calling |= bit_if_any(row.phase);
    if ((row.options & kExtends) != 0) extending |= bit_if_any(row.phase);
  }
  // A green that ends with passage time left may have stopped a vehicle beyond the loop.
  calling |= std::exchange(extended_, 0);
  PhaseMask calls = 0;
  for (const PhaseTiming& phase : site_.phases) {
    const PhaseMask bit = bit_of(phase.number);
    Ticks& gap_end = gap_ends_[phase.number];
    if ((greens & bit) == 0) {
      gap_end = 0;
      locked_ |= calling & bit;
      calls |= (locked_ | commanded) & bit;
      continue;
    }
    locked_ &= ~bit;
    if ((extending & bit) != 0) gap_end = now + ticks_in(phase.passage_s);
    if ((extending & bit) != 0 || now < gap_end) extended_ |= bit;
  }
  note_changes(note_, std::exchange(calls_, calls), calls, kCallPlaced, kCallDropped);
}

void Detectors::update_pedestrians(const Database& database, PhaseMask walks, PhaseMask commanded) {
  PhaseMask pressed = commanded;
  for (size_t button = 0; button < database.button_phases.size(); ++button) {
    if ((seen_.buttons >> button & 1) != 0) pressed |= bit_if_any(database.button_phases[button]);
  }
  const PhaseMask placed = pressed & with_walks_ & ~walks & ~ped_calls_;
  for (const int phase : phases_in(placed)) note_(kPedCallPlaced, phase);
  ped_calls_ = (ped_calls_ | placed) & ~walks;
}

}  // namespace greenveil::emulator

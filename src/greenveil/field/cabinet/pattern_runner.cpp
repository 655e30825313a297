#include "greenveil/field/cabinet/pattern_runner.hpp"

#include <utility>

namespace greenveil::emulator {

using enum CabinetEvent;

PatternRunner::PatternRunner(const Site& site, Note note)
    : site_(site), note_(std::move(note)), free_sequence_(sequence_for(site)), free_order_(order_of(site)) {}

void PatternRunner::call(long pattern, const Database& database) {
  if (const Sequence& free = database.sequences[site_.cabinet.sequence - 1]; free != free_sequence_) {
    free_sequence_ = free;
    free_order_ = order_of(site_, free).value_or(free_order_);
  }
  bool changed = std::exchange(called_, pattern) != pattern;
  if (pattern <= std::ssize(database.patterns)) {
    const PatternRow& row = database.patterns[pattern - 1];
    changed |= std::exchange(row_, row) != row;
    if (row.sequence <= std::ssize(database.sequences))
      changed |= std::exchange(sequence_, database.sequences[row.sequence - 1]) !=
                 database.sequences[row.sequence - 1];
  }
  if (!changed) return;
  PlanVerdict verdict =
      is_coordinated(pattern) ? plan_of(site_, database, pattern) : PlanVerdict{kToldToBeFree};
  verdict_ = verdict.status;
  coordinator_.reset();
  if (verdict.plan) coordinator_.emplace(site_, std::move(*verdict.plan), note_);
  note_change(std::exchange(running_, coordinator_ || pattern == kFlashPattern ? pattern : kFreePattern));
}

void PatternRunner::note_change(long before) const {
  if (running_ != before) note_(kPatternChange, static_cast<int>(running_));
  if (!coordinator_) {
    if (is_coordinated(before)) note_(kCycleState, 0);
    return;
  }
  note_(kCycleChange, static_cast<int>(row_.cycle_s));
  note_(kOffsetChange, static_cast<int>(row_.offset_s));
  for (const PhaseTiming& phase : site_.phases)
    note_(static_cast<CabinetEvent>(static_cast<int>(kFirstSplitChange) + phase.number - 1),
          static_cast<int>(row_.splits[phase.number].time_s));
}

FreeStatus PatternRunner::free_status() const {
  return coordinator_ && !coordinator_->has_been_in_step() ? kEntering : verdict_;
}

Ticks PatternRunner::free_maximum(int phase) const {
  return verdict_ == kFreeByPattern ? kTicksASecond * row_.splits[phase].time_s : 0;
}

}  // namespace greenveil::emulator

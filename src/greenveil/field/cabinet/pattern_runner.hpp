#pragma once

#include <optional>

#include "greenveil/field/cabinet/coordinator.hpp"

namespace greenveil::emulator {

/// Keeps a coordinator for the pattern that is called, if that can run, and otherwise knows why not.
class PatternRunner {
 public:
  PatternRunner(const Site& site, Note note);

  /// Starts afresh if the number, or what the database holds for it, has changed.
  void call(long pattern, const Database& database);

  /// Null when the cabinet runs free.
  [[nodiscard]] Coordinator* coordinator() { return coordinator_ ? &*coordinator_ : nullptr; }
  [[nodiscard]] const Coordinator* coordinator() const { return coordinator_ ? &*coordinator_ : nullptr; }

  [[nodiscard]] long running() const { return running_; }
  [[nodiscard]] FreeStatus free_status() const;
  [[nodiscard]] const RingOrder& free_order() const { return free_order_; }

  /// What a pattern with splits and no cycle makes the phase's maximum, or else 0.
  [[nodiscard]] Ticks free_maximum(int phase) const;

 private:
  void note_change(long before) const;

  const Site& site_;
  Note note_;
  long called_ = kFreePattern;
  long running_ = kFreePattern;
  PatternRow row_;
  Sequence sequence_;
  Sequence free_sequence_;
  RingOrder free_order_;
  FreeStatus verdict_ = kToldToBeFree;
  std::optional<Coordinator> coordinator_;
};

}  // namespace greenveil::emulator

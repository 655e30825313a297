#pragma once

#include "greenveil/field/cabinet/events.hpp"
#include "greenveil/field/cabinet/ticks.hpp"

namespace greenveil::emulator {

/// Times the service of the cabinet's one preempt, which outlasts its input.
class Preemptor {
 public:
  static constexpr int kNumber = 1;

  explicit Preemptor(Note note) : note_(std::move(note)) {}

  /// `dwelling` says whether the phases that it clears to are green.
  void update(Ticks now, bool input, bool dwelling);

  [[nodiscard]] bool serving() const { return serving_; }
  [[nodiscard]] bool dwelling() const { return dwelling_; }

 private:
  Note note_;
  bool input_ = false;
  bool serving_ = false;
  bool dwelling_ = false;
  Ticks ends_ = 0;
};

}  // namespace greenveil::emulator

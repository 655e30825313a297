#pragma once

#include <array>

#include "greenveil/field/cabinet/detectors.hpp"

namespace greenveil::emulator {

/// Counts each loop's vehicles and its time on, period by period.
class VolumeReport {
 public:
  /// For the last whole period, as NTCIP codes them.
  struct Row {
    long volume = 0;
    long occupancy = 0;
  };

  /// Time passes with the inputs as they were last sensed.
  void pass(Ticks elapsed, const Database& database);
  void sense(const DetectorInputs& inputs);

  [[nodiscard]] long sequence() const { return sequence_; }
  [[nodiscard]] const Row& row(size_t loop) const { return rows_[loop - 1]; }

 private:
  struct Tally {
    long vehicles = 0;
    Ticks time_on = 0;
  };

  void publish(const Database& database);
  void restart();

  DetectorInputs inputs_;
  DetectorMask faulted_ = 0;
  long period_s_ = 0;
  Ticks timed_ = 0;
  long sequence_ = 0;
  std::array<Tally, kMaxLoops> tallies_{};
  std::array<Row, kMaxLoops> rows_{};
};

}  // namespace greenveil::emulator

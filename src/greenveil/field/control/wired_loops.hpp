#pragma once

#include <vector>

#include "greenveil/control/loop.hpp"
#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil {

/// A cabinet's detectors as the loops that a controller expects: one for each lane that has any.
class WiredLoops {
 public:
  WiredLoops() = default;

  /// They lie where the site says. If it lists none, each is taken to cover the stop line of all the lanes of
  /// the phase that `loop_phases` says it calls.
  WiredLoops(const Site& site, const Junction& junction, const std::vector<int>& loop_phases);

  [[nodiscard]] const std::vector<Loop>& loops() const { return loops_; }

  /// The phases that only detectors among these can call.
  [[nodiscard]] PhaseMask phases_covered() const { return covered_; }

  /// Call with every status. A detector that turns off has counted a vehicle.
  void observe(const CabinetStatus& status);

  /// What each has seen since the last call. One that the cabinet calls faulty is occupied.
  [[nodiscard]] std::vector<LoopReading> read();

 private:
  std::vector<Loop> loops_;
  std::vector<DetectorMask> detectors_;  ///< By loop.
  std::vector<size_t> departures_;
  PhaseMask covered_ = 0;
  DetectorMask on_ = 0;
  DetectorMask faulty_ = 0;
  DetectorMask turned_on_ = 0;
  std::array<size_t, kMaxLoops> counted_{};
};

}  // namespace greenveil

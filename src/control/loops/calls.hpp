#pragma once

#include <optional>
#include <span>

#include "greenveil/control/loop.hpp"
#include "greenveil/control/loops/options.hpp"
#include "greenveil/signal/lights.hpp"

namespace greenveil {

/// Turns what the loops see into a cabinet's calls for green, and extensions of it.
class Calls {
 public:
  /// The junction must outlive it. `max_wait_s` is the sequencer's.
  Calls(const Junction& junction, const LoopsOptions& options, double max_wait_s);

  /// One reading for each of the junction's `stop_line_loops`.
  void update(std::span<const LoopReading> readings, const Lights& lights);

  /// Of a phase that is not green.
  [[nodiscard]] bool is_called(size_t phase) const { return called_[phase]; }

  /// Of one that is.
  [[nodiscard]] bool is_extended(size_t phase) const { return extended_[phase]; }

 private:
  struct Lane {
    std::vector<uint16_t> links;
    size_t home = 0;            ///< The phase that serves it best.
    std::vector<size_t> holds;  ///< The phases that are the best for any of its links.
    double moving_s = 0;        ///< When it was last red, empty or left by a vehicle.
  };

  [[nodiscard]] double service(const Lane& lane, const std::string& state) const;
  void watch(Lane& lane, const LoopReading& reading, const Lights& lights);

  const Junction& junction_;
  LoopsOptions options_;
  double recall_after_s_;
  std::vector<std::optional<size_t>> homes_;  ///< By link. None if no phase gives it green.
  std::vector<Lane> lanes_;
  std::vector<bool> always_called_;
  std::vector<bool> owed_;                      ///< By phase: a blocked lane waits for it.
  std::vector<std::optional<double>> green_s_;  ///< By link: when it last was.
  std::vector<bool> called_;
  std::vector<bool> extended_;
};

}  // namespace greenveil

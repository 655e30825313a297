#pragma once

#include <deque>

#include "greenveil/control/loop.hpp"
#include "greenveil/control/loops/options.hpp"

namespace greenveil {

/// Follows one loop, wherever it lies, and says what a long one at the stop line would: whether anyone is
/// there, and whether they are moving. It also notices when the loop is stuck.
class LaneWatch {
 public:
  enum class Health { kSound, kStuckOn, kStuckOff };

  LaneWatch(const Loop& loop, double speed_mps, const LoopsOptions& options);

  /// `rank` is the weakest green among those of the lane's links that have one, or 0.
  void update(const LoopReading& reading, int rank, double now_s);

  /// Something else says that so many vehicles have come this way. Noise may make that negative.
  void expect(double vehicles);

  [[nodiscard]] bool occupied() const { return occupied_; }
  [[nodiscard]] bool blocked() const { return now_s_ - moving_s_ >= options_.blocked_after_s; }
  [[nodiscard]] Health health() const;

 private:
  void follow_to_the_line(const LoopReading& reading, int rank);

  LoopsOptions options_;
  bool at_the_line_;
  double linger_s_;  ///< From leaving this loop until leaving the long one, at speed.

  size_t places_;  ///< Between the loop and the line.

  double now_s_ = 0;
  bool started_ = false;
  bool occupied_ = false;
  double moving_s_ = 0;        ///< When it was last red, empty or left by a vehicle.
  double covered_s_ = -1e9;    ///< When the loop itself was last occupied.
  double crossed_s_ = 0;       ///< When the line was last crossed, or red.
  std::deque<double> beyond_;  ///< When each vehicle between the loop and the line left the loop.

  double red_s_ = 0;  ///< When it last was.

  double stuck_green_s_ = 0;
  double missed_ = 0;
};

}  // namespace greenveil

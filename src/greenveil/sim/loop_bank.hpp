#pragma once

#include <map>
#include <string>
#include <vector>

#include "greenveil/control/loop.hpp"

namespace greenveil {

/// For each lane of the running simulation, the lanes that lead into it with no signal between.
using LaneFeeders = std::multimap<std::string, std::string>;

[[nodiscard]] LaneFeeders read_lane_feeders();

/// One signal's loops in SUMO. They see every vehicle, connected or not.
class LoopBank {
 public:
  /// New ones. On a lane shorter than a loop, it goes on into the lanes before.
  void lay(const std::vector<Loop>& loops, const LaneFeeders& feeders);

  /// New ones, which may lie back from the line, and be shorter than a vehicle moves in a step.
  void lay_anywhere(const std::vector<Loop>& loops, const LaneFeeders& feeders);

  /// Those that the running program has on the lanes of `wanted`, where it has them.
  void adopt(const std::string& signal, const std::vector<Loop>& wanted, const LaneFeeders& feeders);

  [[nodiscard]] const std::vector<Loop>& loops() const { return loops_; }

  /// Call once a step.
  [[nodiscard]] const std::vector<LoopReading>& read();

 private:
  struct Stretch {
    std::string lane;
    double from_m = 0;
    double to_m = 1e9;
  };

  struct Laid {
    std::vector<Stretch> stretches;  ///< From the stop line back.
    std::string point;               ///< Instead of those, one of SUMO's induction loops.
    std::vector<std::string> vehicles;
    bool anywhere = false;  ///< Its stretches then start a step's drive before it.
  };

  static void lay(const std::string& lane, double length_m, const LaneFeeders& feeders, Laid& loop);
  [[nodiscard]] static std::vector<std::string> vehicles_on(const Laid& loop);

  [[nodiscard]] static std::vector<std::string> vehicles_passing(const Laid& laid, const Loop& loop);

  std::vector<Loop> loops_;
  std::vector<Laid> laid_;
  std::vector<LoopReading> readings_;
};

}  // namespace greenveil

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
  /// On a lane shorter than `length_m`, a loop goes on into the lanes before it.
  LoopBank(const std::vector<Loop>& loops, double length_m, const LaneFeeders& feeders);

  /// Call once a step.
  [[nodiscard]] const std::vector<LoopReading>& read();

 private:
  struct Stretch {
    std::string lane;
    double from_m = 0;
  };

  struct Laid {
    std::vector<Stretch> stretches;  ///< From the stop line back.
    std::string first_vehicle;
  };

  static void lay(const std::string& lane, double length_m, const LaneFeeders& feeders, Laid& loop);

  std::vector<Laid> loops_;
  std::vector<LoopReading> readings_;
};

}  // namespace greenveil

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// A detector on one entry lane.
struct Loop {
  std::string lane;
  std::vector<uint16_t> links;  ///< Those that leave from the lane.
  double setback_m = 0;         ///< From the stop line back to where it ends.
  double length_m = 0;
};

/// What a cabinet could report of a loop. It says nothing of who is there, or where they are going.
struct LoopReading {
  bool occupied = false;
  size_t departures = 0;  ///< Since the last reading.
};

/// One at the end of each lane that some phase stops or makes yield.
[[nodiscard]] std::vector<Loop> stop_line_loops(const Junction& junction, double length_m);

}  // namespace greenveil

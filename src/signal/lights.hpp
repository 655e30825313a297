#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace greenveil {

struct PhaseLight {
  bool green = false;
  double green_start_s = 0;  ///< Of its latest green.
  double green_end_s = 0;    ///< Of its latest finished green: the start of yellow.
  bool next = false;         ///< Its ring is changing to it, on this side of the barrier.
};

/// What anyone at the junction can see of the signal.
struct Lights {
  double now_s = 0;
  std::string state;
  size_t group = 0;
  double group_start_s = 0;  ///< When the last barrier was crossed.
  std::vector<PhaseLight> phases;
};

}  // namespace greenveil

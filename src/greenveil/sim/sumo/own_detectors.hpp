#pragma once

#include <string>
#include <vector>

namespace greenveil {

struct OwnDetector {
  std::string id;
  std::string lane;
  double from_m = 0;
  double length_m = 0;  ///< 0 for an induction loop.
};

/// Those that SUMO made for the signal's running program, and those that the program names.
[[nodiscard]] std::vector<OwnDetector> read_own_detectors(const std::string& signal);

}  // namespace greenveil

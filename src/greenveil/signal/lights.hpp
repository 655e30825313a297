#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace greenveil {

struct PhaseLight {
  bool green = false;
  double green_start_s = 0;  ///< Of its latest green.
  double green_end_s = 0;    ///< Of its latest finished green: the start of yellow.
  bool next = false;         ///< Its ring is changing to it, on this side of the barrier.
  double walk_until_s = 0;   ///< Its green cannot end sooner, for those who are crossing.
};

/// What anyone at the junction can see of the signal.
struct Lights {
  double now_s = 0;
  std::string state;
  size_t group = 0;
  double group_start_s = 0;  ///< When the last barrier was crossed.
  std::vector<PhaseLight> phases;

  /// By link: since when a crossing's button has been lit. Empty where nobody has ever pressed one.
  std::vector<std::optional<double>> pressed_s = {};
};

}  // namespace greenveil

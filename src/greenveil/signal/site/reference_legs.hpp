#pragma once

#include <array>

// The junction of the paper's Section 6. Each leg has a left lane, two through lanes and a free right turn.

namespace greenveil {

struct ReferenceLeg {
  const char* name;
  const char* bound;  ///< Of the traffic that comes from it.
  int through_phase;
  int left_phase;
  std::array<double, 3> shares;  ///< Left, through, right.
};

/// Clockwise from the north.
inline constexpr std::array<ReferenceLeg, 4> kReferenceLegs = {{{"north", "SB", 4, 7, {0.30, 0.60, 0.10}},
                                                                {"east", "WB", 6, 1, {0.20, 0.65, 0.15}},
                                                                {"south", "NB", 8, 3, {0.25, 0.60, 0.15}},
                                                                {"west", "EB", 2, 5, {0.25, 0.65, 0.10}}}};

constexpr double kReferenceVolumeVph = 850;
constexpr double kReferenceMinGreenS = 10;
constexpr double kReferenceMaxGreenS = 60;
constexpr double kReferenceYellowS = 3;

}  // namespace greenveil

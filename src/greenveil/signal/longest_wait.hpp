#pragma once

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// An emergency vehicle may make others wait this much beyond the longest wait, and no more.
constexpr double kEmergencyGraceS = 60;

/// The longest that the own plan keeps any link from green, at most.
[[nodiscard]] double longest_own_red_s(const Junction& junction);

/// Caps the longest greens, with a note, if the own plan would keep somebody waiting for longer than that.
/// Where it is `actuated`, so would a maximum that is longer by itself.
void keep_waits_within(double max_wait_s, bool actuated, Junction& junction);

}  // namespace greenveil

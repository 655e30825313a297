#pragma once

#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/safety_rules.hpp"

namespace greenveil {

/// A change between phases that the program does not put next to each other, keeping every link's yellow and
/// red clearance. With no `to` it stops the ring for a barrier. It ends in at least `least_red_s` of red.
[[nodiscard]] Change shortcut(const Junction& junction, const SafetyRules& rules, const Phase& from,
                              const Phase* to, double least_red_s = 0);

}  // namespace greenveil

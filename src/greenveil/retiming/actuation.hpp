#pragma once

#include "greenveil/retiming/layout.hpp"
#include "greenveil/retiming/traffic.hpp"

namespace greenveil {

/// How long each stage lasts on average, where detectors end it once its queues and a few stragglers are
/// through. The anchor of a coordinated plan takes up what the others leave.
[[nodiscard]] std::vector<double> expected_durations(const Layout& layout, const Schedule& schedule,
                                                     const Traffic& traffic);

}  // namespace greenveil

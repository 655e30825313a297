#pragma once

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// Hands the stages of a single ring to SUMO's own gap-based control, on its own loop detectors.
void start_actuated(const Junction& single_ring, double max_gap_s);

}  // namespace greenveil

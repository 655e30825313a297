#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/signal/site/site.hpp"

namespace greenveil::emulator {

/// For each ring, its phases as the sequence table lists them: one an octet.
using Sequence = std::array<std::string, kMaxRings>;

/// What lies between two barriers: for each ring, its phases in the order served.
using Side = std::array<std::vector<const PhaseTiming*>, kMaxRings>;

using RingOrder = std::vector<Side>;

[[nodiscard]] Sequence sequence_for(const Site& site);

/// None unless each ring lists just its own phases, once each, with the barriers in the site's order.
[[nodiscard]] std::optional<RingOrder> order_of(const Site& site, const Sequence& sequence);

/// As the site lists its phases.
[[nodiscard]] RingOrder order_of(const Site& site);

}  // namespace greenveil::emulator

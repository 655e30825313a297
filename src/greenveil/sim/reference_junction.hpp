#pragma once

#include <filesystem>
#include <string>

#include "greenveil/sim/settings.hpp"
#include "greenveil/sim/sumo/trips.hpp"

// The junction of the paper's Section 6, with our reconstruction of its three demands.

namespace greenveil {

constexpr ScoredPeriod kReferenceScoredPeriod{1300, 8500};

/// Whether `scenario` is high, low or unbalanced.
[[nodiscard]] bool is_built_in(const std::string& scenario);

/// Writes the network, a Webster plan and the seed's vehicles into `folder`. Returns the configuration.
[[nodiscard]] std::filesystem::path write_reference_scenario(const RunSettings& settings,
                                                             const std::filesystem::path& folder);

}  // namespace greenveil

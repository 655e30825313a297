#pragma once

#include <string>

#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// A digest of this program, SUMO's version, and every file that the scenario reads. Unreadable files count
/// by name.
[[nodiscard]] std::string inputs_digest(const RunSettings& settings);

/// A digest of `inputs` and of those settings that can change the run's result.
[[nodiscard]] std::string run_key(const RunSettings& settings, const std::string& inputs);

}  // namespace greenveil

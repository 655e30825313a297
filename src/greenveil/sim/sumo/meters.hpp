#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/program.hpp"

namespace greenveil {

/// The edge that each of the signal's `count` links leads to, in the simulation that is loaded.
[[nodiscard]] std::vector<std::string> read_exits(const std::string& signal, size_t count);

/// Throws Uncontrollable if the signal is there to hold traffic back, as a ramp meter is, and not to share a
/// junction out. Cutting its delay would undo its purpose.
void refuse_if_a_meter(const Program& program, const std::vector<std::string>& exits);

}  // namespace greenveil

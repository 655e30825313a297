#pragma once

#include <string>

#include "greenveil/base/json.hpp"
#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil {

/// Each signalled movement's state, by the numbers of SAE J2735. With no status, all are unavailable.
[[nodiscard]] Json movement_states(const Site& site, const CabinetStatus* status, const std::string& state);

}  // namespace greenveil

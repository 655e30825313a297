#pragma once

#include <optional>
#include <string>

#include "greenveil/vehicle/locator.hpp"

namespace greenveil {

/// What perfect sensors would tell a vehicle of the loaded simulation. None while it is being teleported.
[[nodiscard]] std::optional<Fix> exact_fix(const std::string& vehicle, std::optional<Turn> turn);

}  // namespace greenveil

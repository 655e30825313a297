#pragma once

#include <string>

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// The cabinet's overlap whose parents are the movement's protected phases, if it has one.
[[nodiscard]] std::optional<int> overlap_of(const Movement& movement, const CabinetStatus& status);

/// What each link shows under a cabinet's status. `junction` is that of the site. A crossing is green during
/// its walk alone.
[[nodiscard]] std::string state_under(const CabinetStatus& status, const Site& site,
                                      const Junction& junction);

}  // namespace greenveil

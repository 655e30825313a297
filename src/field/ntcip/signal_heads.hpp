#pragma once

#include <string>

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// What each link shows under a cabinet's status. `junction` is that of the site.
[[nodiscard]] std::string state_under(const CabinetStatus& status, const Site& site,
                                      const Junction& junction);

}  // namespace greenveil

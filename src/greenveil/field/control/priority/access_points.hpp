#pragma once

#include <optional>

#include "greenveil/signal/site/site.hpp"
#include "greenveil/vehicle/priority/signal_request.hpp"

namespace greenveil {

/// The link that leads from `in` to `out`, or with no `out` the straightest. None if no signal controls that
/// way. Approaches are the site's legs, from 1. Lanes count from 1 through the legs' entry lanes, each leg's
/// from the left, and then on through their exit lanes.
[[nodiscard]] std::optional<uint16_t> link_between(const Site& site, const AccessPoint& in,
                                                   const std::optional<AccessPoint>& out);

}  // namespace greenveil

#pragma once

#include "greenveil/formats/picture/drawing.hpp"
#include "greenveil/formats/site_summary.hpp"

namespace greenveil {

/// The junction from above, with north up and its centre at the origin. Bearings are true, and lengths are
/// not.
[[nodiscard]] Drawing plan_view_of(const Site& site, const PeakVolumes& peak);

}  // namespace greenveil

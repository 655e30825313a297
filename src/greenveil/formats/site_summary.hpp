#pragma once

#include <string>
#include <vector>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/site/site.hpp"

// What was understood of a junction, for its owner to check.

namespace greenveil {

struct PeakVolumes {
  std::vector<double> volumes_vph;  ///< By movement. Empty if the site gives none.
  std::string caption;              ///< Says over what time they are.
};

/// Over the run of periods, as near an hour long as they allow, with the most traffic in all.
[[nodiscard]] PeakVolumes peak_volumes_of(const Site& site);

/// The places of the site's legs, clockwise from north.
[[nodiscard]] std::vector<size_t> legs_clockwise(const Site& site);

/// The places of the movements that come from `leg`, from left to right.
[[nodiscard]] std::vector<size_t> movements_from(const Site& site, size_t leg);

/// A header, and a row for each leg with its bearing, its lanes and its movements' volumes.
[[nodiscard]] Rows legs_table(const Site& site, const PeakVolumes& peak);

}  // namespace greenveil

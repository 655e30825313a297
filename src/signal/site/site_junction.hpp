#pragma once

#include <vector>

#include "greenveil/signal/rings.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// One link for each lane of each signalled movement, in their order.
struct SiteLink {
  size_t movement = 0;
  size_t lane = 0;
};

[[nodiscard]] std::vector<SiteLink> links_of(const Site& site);
[[nodiscard]] std::vector<RingPhase> ring_phases_of(const Site& site);

/// The `offset_s` at which the later of the coordinated greens starts at the given time.
[[nodiscard]] double offset_for(const Site& site, double coordinated_start_s);

/// Its phases are the site's, in the same order.
[[nodiscard]] Junction junction_of(const Site& site);

}  // namespace greenveil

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

/// The neighbour at the far end of a leg. What that calls its own leg is not known here, so the approach is
/// named after this site. None unless the neighbour is another junction, which this leg alone names.
[[nodiscard]] std::optional<NextSignal> next_signal_along(const Site& site, size_t leg);

/// Its phases are the site's, in the same order. Its links are those of `links_of`, and then one for each
/// of `crosswalks_of`.
[[nodiscard]] Junction junction_of(const Site& site);

}  // namespace greenveil

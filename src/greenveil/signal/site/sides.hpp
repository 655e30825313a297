#pragma once

#include <vector>

#include "greenveil/signal/site/site.hpp"

// Which side traffic keeps. Rules are written for traffic that keeps right, and see a site that keeps left
// through these.

namespace greenveil {

/// The turn itself, or with `keeps_left` its mirror image. So turns rise from the middle of the road to the
/// kerb, and those below `kThrough` cross oncoming traffic.
[[nodiscard]] Turn as_if_keeping_right(Turn turn, bool keeps_left);

/// A left where traffic keeps right, a right where it keeps left, or a U-turn.
[[nodiscard]] bool turns_across(const Site& site, Turn turn);

/// A turn to the other side, which crosses no traffic.
[[nodiscard]] bool turns_by_the_kerb(const Site& site, Turn turn);

/// Rises from the left of an approach to its right, and is 0 for going through.
[[nodiscard]] int place_from_the_left(const Site& site, Turn turn);

/// From the middle of the road to the kerb.
[[nodiscard]] std::vector<size_t> lanes_outwards(const Site& site, const Movement& movement);

/// Renumbers the lanes of each approach from its other side, and swaps its bays.
void reverse_lanes(Site& site);

/// Reflected in the north-south line through its centre, so that traffic keeps to the other side. Everything
/// keeps its name and its place in the lists.
[[nodiscard]] Site mirrored(Site site);

}  // namespace greenveil

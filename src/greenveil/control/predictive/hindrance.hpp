#pragma once

#include <string>
#include <vector>

#include "greenveil/control/predictive/group_model.hpp"

// How lane groups get in each other's way.

namespace greenveil {

/// A group's lanes, counting each by the share of its traffic that is the group's own.
[[nodiscard]] double own_lanes(const std::vector<GroupModel>& models, size_t group);

/// The share of its saturation flow that a group achieves under these green ranks, one for each group. A
/// lane-mate at red soon blocks the lane, and a permissive turn needs a gap in the opposing flow.
[[nodiscard]] double unhindered_share(const std::vector<GroupModel>& models, size_t group,
                                      const std::vector<int>& ranks);

/// Whether the phase is one that the group counts on: its best, or the best in which its whole lane moves.
[[nodiscard]] bool serves_best(const std::vector<GroupModel>& models, size_t group, size_t phase);

}  // namespace greenveil

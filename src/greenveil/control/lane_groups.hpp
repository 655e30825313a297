#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// The links of one approach that move in the same phases, and so queue and leave together.
struct LaneGroup {
  /// Part of its traffic goes on to another signal.
  struct Exit {
    NextSignal next;
    double share = 0;
  };

  /// Another lane group, part of whose traffic uses this one's lanes.
  struct LaneMate {
    size_t group = 0;
    double share = 0;
  };

  std::string approach;
  std::vector<uint16_t> links;
  size_t lanes = 0;
  double own_share = 0;    ///< Of the traffic in those lanes, as far as their markings tell.
  double reach_s = 0;      ///< How far upstream a free-flowing vehicle can be heard.
  std::vector<int> ranks;  ///< By phase: 2 protected, 1 permissive, 0 stopped.
  std::vector<Exit> exits;
  std::vector<LaneMate> mates;
  std::vector<size_t> yields_to;  ///< Lane groups, while it is permissive.

  [[nodiscard]] int best_rank() const;
};

/// What a link is taken to carry, beside a through lane.
[[nodiscard]] double traffic_weight(const Link& link);

/// The green rank that a state gives the lane group.
[[nodiscard]] int rank_in(const std::string& state, const LaneGroup& group);

/// Those that some phase serves and some phase stops or makes yield.
[[nodiscard]] std::vector<LaneGroup> lane_groups_of(const Junction& junction);

/// Whether leaving a phase out can strand nobody that vehicles do not report on: pedestrians, links that are
/// green only in a change, or traffic between the stop lines of joined junctions.
[[nodiscard]] bool may_skip(const Junction& junction, size_t phase);

}  // namespace greenveil

#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "greenveil/control/predictive/group_model.hpp"

// How lane groups get in each other's way.

namespace greenveil {

/// A lane that only part of its traffic may leave manages this share of that part.
constexpr double kBehindALaneMate = 0.5;
/// The gap that a turn needs, lengthened because the opposing flow is bunched into its green.
constexpr double kGapS = 7;
constexpr double kAtTheEndOfGreen = 0.2;

/// Vehicles a second that want to leave, counting a queue as a minute's worth.
[[nodiscard]] inline double demand_of(const GroupModel& model) {
  return model.arrival_rate() + model.queue().mean() / 60;
}

/// The share of the traffic in a group's lanes that is its own.
[[nodiscard]] inline double own_share(const std::vector<GroupModel>& models, size_t group) {
  double others = 0;
  for (const LaneGroup::LaneMate& mate : models[group].group().mates)
    others += mate.share * demand_of(models[mate.group]);
  return others > 0 ? 1 / (1 + others / demand_of(models[group])) : 1;
}

/// The share of its usual discharge that a group achieves when `rank_of` gives each model's green rank. A
/// lane-mate at red soon blocks the lane, and a permissive turn needs a gap in the opposing flow.
template <typename RankOf>
[[nodiscard]] double unhindered_share(const std::vector<GroupModel>& models, size_t group, RankOf rank_of) {
  const LaneGroup& lanes = models[group].group();
  const int rank = std::invoke(rank_of, models[group]);
  if (rank == 0) return 0;
  double stopped = 0;
  for (const LaneGroup::LaneMate& mate : lanes.mates) {
    if (std::invoke(rank_of, models[mate.group]) == 0) stopped += mate.share * demand_of(models[mate.group]);
  }
  const double moving = stopped > 0 ? kBehindALaneMate / (1 + stopped / demand_of(models[group])) : 1;
  if (rank == 2) return moving;
  double opposing = 0;
  for (const size_t foe : lanes.yields_to) opposing += demand_of(models[foe]);
  // A few always turn as the green ends.
  return moving * std::max(kAtTheEndOfGreen, std::exp(-kGapS * opposing));
}

/// Whether the phase is one that the group counts on: its best, or any in which its whole lane moves.
[[nodiscard]] inline bool serves_best(const std::vector<GroupModel>& models, size_t group, size_t phase) {
  const LaneGroup& lanes = models[group].group();
  const auto whole_lane_moves = [&](size_t number) {
    return lanes.ranks[number] > 0 && std::ranges::all_of(lanes.mates, [&](const auto& mate) {
             return models[mate.group].group().ranks[number] > 0;
           });
  };
  int best = 0;
  for (size_t number = 0; number < lanes.ranks.size(); ++number)
    best = std::max(best, whole_lane_moves(number) ? lanes.ranks[number] : 0);
  return best == 0 ? lanes.ranks[phase] == lanes.best_rank()
                   : whole_lane_moves(phase) && lanes.ranks[phase] == best;
}

}  // namespace greenveil

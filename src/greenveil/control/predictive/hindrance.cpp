#include "greenveil/control/predictive/hindrance.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

/// A lane that only part of its traffic may leave manages this share of that part.
constexpr double kBehindALaneMate = 0.5;
constexpr double kGapS = 4;
/// A few turners bunch at the front of a lane, so they never count for less of it than this.
constexpr double kLeastShare = 0.3;

}  // namespace

double own_lanes(const std::vector<GroupModel>& models, size_t group) {
  const LaneGroup& lanes = models[group].group();
  double others = 0;
  for (const LaneGroup::LaneMate& mate : lanes.mates) others += mate.share * models[mate.group].rate();
  return static_cast<double>(lanes.lanes) * std::max(kLeastShare, 1 / (1 + others / models[group].rate()));
}

double unhindered_share(const std::vector<GroupModel>& models, size_t group, const std::vector<int>& ranks) {
  const GroupModel& model = models[group];
  const LaneGroup& lanes = model.group();
  double stopped = 0;
  for (const LaneGroup::LaneMate& mate : lanes.mates)
    stopped += ranks[mate.group] == 0 ? mate.share * models[mate.group].rate() : 0;
  // Turners who have had to yield are at the front of their lane, and have it to themselves.
  if (stopped > 0 && ranks[group] == 2 && lanes.own_share < 0.5 && std::ranges::count(lanes.ranks, 1) > 0)
    return kBehindALaneMate * static_cast<double>(lanes.lanes) / model.lanes;
  double share = stopped > 0 ? kBehindALaneMate / (1 + stopped / model.rate()) : 1;
  for (const size_t foe : lanes.yields_to) {
    if (ranks[group] == 1 && ranks[foe] > 0)
      share *= std::exp(-kGapS * std::max(models[foe].departures(), models[foe].rate() / 2));
  }
  return share;
}

bool serves_best(const std::vector<GroupModel>& models, size_t group, size_t phase) {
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

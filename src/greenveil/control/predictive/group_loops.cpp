#include "greenveil/control/predictive/group_loops.hpp"

#include <algorithm>
#include <utility>

namespace greenveil {

GroupLoops::GroupLoops(const Junction& junction, const std::vector<GroupModel>& models, Calls& calls)
    : lanes_(calls.lanes()) {
  for (const GroupModel& model : models) {
    Watched& watched = groups_.emplace_back();
    for (size_t lane = 0; lane < lanes_.size(); ++lane) {
      double own = 0;
      double all = 0;
      for (const uint16_t link : lanes_[lane].loop.links) {
        const double weight = traffic_weight(junction.links[link]);
        all += weight;
        own += std::ranges::count(model.group().links, link) > 0 ? weight : 0;
      }
      if (own > 0) watched.lanes.emplace_back(lane, own / all);
    }
  }
}

void GroupLoops::gather() {
  for (Watched& watched : groups_) {
    for (const auto& [lane, share] : watched.lanes) {
      const LoopReading& reading = lanes_[lane].reading;
      watched.departures += share * static_cast<double>(reading.departures);
      watched.quiet = watched.quiet && !reading.occupied && reading.departures == 0;
    }
  }
}

void GroupLoops::tell(std::vector<GroupModel>& models) {
  for (size_t group = 0; group < groups_.size(); ++group) {
    size_t sound = 0;
    bool occupied = false;
    for (const auto& [lane, share] : groups_[group].lanes) {
      sound += lanes_[lane].set_aside ? 0 : 1;
      occupied = occupied || lanes_[lane].watch.occupied();
    }
    const double departures = std::exchange(groups_[group].departures, 0);
    if (sound == models[group].group().lanes) models[group].sense(occupied, departures);
  }
}

void GroupLoops::check(size_t group, std::span<const NoisyCount> counts) {
  // Each answer stands for some who are not connected. Less a margin, so that noise alone drifts down.
  constexpr double kVehiclesAnAnswer = 3;
  constexpr double kMargin = 0.7;
  if (!std::exchange(groups_[group].quiet, true)) return;
  double answers = 0;
  for (const NoisyCount& count : counts) answers += count.value() - kMargin * count.variance();
  for (const auto& [lane, share] : groups_[group].lanes)
    lanes_[lane].watch.expect(kVehiclesAnAnswer * answers);
}

}  // namespace greenveil

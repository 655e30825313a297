#include "greenveil/sim/loop_bank.hpp"

#include <libsumo/Lane.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include <algorithm>
#include <set>

namespace greenveil {

using libsumo::Lane;

LaneFeeders read_lane_feeders() {
  std::set<std::string> signalled;
  for (const std::string& signal : libsumo::TrafficLight::getIDList()) {
    for (const std::string& lane : libsumo::TrafficLight::getControlledLanes(signal)) signalled.insert(lane);
  }
  LaneFeeders feeders;
  for (const std::string& lane : Lane::getIDList()) {
    if (signalled.contains(lane)) continue;
    for (const libsumo::TraCIConnection& link : Lane::getLinks(lane))
      feeders.emplace(link.approachedInternal.empty() ? link.approachedLane : link.approachedInternal, lane);
  }
  return feeders;
}

LoopBank::LoopBank(const std::vector<Loop>& loops, double length_m, const LaneFeeders& feeders)
    : readings_(loops.size()) {
  for (const Loop& loop : loops) lay(loop.lane, length_m, feeders, loops_.emplace_back());
}

void LoopBank::lay(const std::string& lane, double length_m, const LaneFeeders& feeders, Laid& loop) {
  if (std::ranges::count(loop.stretches, lane, &Stretch::lane) > 0) return;
  const double from_m = Lane::getLength(lane) - length_m;
  loop.stretches.push_back({lane, from_m});
  if (from_m >= 0) return;
  for (auto [feeder, end] = feeders.equal_range(lane); feeder != end; ++feeder)
    lay(feeder->second, -from_m, feeders, loop);
}

const std::vector<LoopReading>& LoopBank::read() {
  for (size_t index = 0; index < loops_.size(); ++index) {
    Laid& loop = loops_[index];
    std::string first;
    for (const Stretch& stretch : loop.stretches) {
      if (Lane::getLastStepVehicleNumber(stretch.lane) == 0) continue;
      // SUMO lists a lane's vehicles from the back.
      std::string nearest = Lane::getLastStepVehicleIDs(stretch.lane).back();
      if (libsumo::Vehicle::getLanePosition(nearest) < stretch.from_m) continue;
      first = std::move(nearest);
      break;
    }
    readings_[index] = {!first.empty(),
                        static_cast<size_t>(!loop.first_vehicle.empty() && first != loop.first_vehicle)};
    loop.first_vehicle = std::move(first);
  }
  return readings_;
}

}  // namespace greenveil

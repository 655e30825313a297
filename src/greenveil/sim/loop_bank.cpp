#include "greenveil/sim/loop_bank.hpp"

#include <libsumo/InductionLoop.h>
#include <libsumo/Lane.h>
#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include <algorithm>
#include <set>

#include "greenveil/sim/sumo/own_detectors.hpp"

namespace greenveil {

using libsumo::Lane;

constexpr double kLongestStepM = 50;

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

void LoopBank::lay(const std::vector<Loop>& loops, const LaneFeeders& feeders) {
  loops_ = loops;
  for (const Loop& loop : loops) lay(loop.lane, loop.length_m, feeders, laid_.emplace_back());
}

void LoopBank::lay_anywhere(const std::vector<Loop>& loops, const LaneFeeders& feeders) {
  loops_ = loops;
  for (const Loop& loop : loops)
    lay(loop.lane, loop.setback_m + loop.length_m + kLongestStepM, feeders,
        laid_.emplace_back(Laid{.anywhere = true}));
}

void LoopBank::adopt(const std::string& signal, const std::vector<Loop>& wanted, const LaneFeeders& feeders) {
  constexpr double kFurthestM = 150;
  const std::vector<OwnDetector> detectors = read_own_detectors(signal);
  if (detectors.empty()) return;
  for (Loop loop : wanted) {
    // SUMO puts the detector of a short lane on one that leads into it.
    Laid upstream;
    lay(loop.lane, kFurthestM, feeders, upstream);
    for (const Stretch& stretch : upstream.stretches) {
      const auto found = std::ranges::find(detectors, stretch.lane, &OwnDetector::lane);
      if (found == detectors.end()) continue;
      const double to_m = found->from_m + found->length_m;
      loop.setback_m = std::max(0.0, kFurthestM + stretch.from_m - to_m);
      loop.length_m = found->length_m;
      loops_.push_back(loop);
      laid_.push_back(found->length_m > 0 ? Laid{{{stretch.lane, found->from_m, to_m}}}
                                          : Laid{{}, found->id});
      break;
    }
  }
}

void LoopBank::lay(const std::string& lane, double length_m, const LaneFeeders& feeders, Laid& loop) {
  if (std::ranges::count(loop.stretches, lane, &Stretch::lane) > 0) return;
  const double from_m = Lane::getLength(lane) - length_m;
  loop.stretches.push_back({lane, from_m});
  if (from_m >= 0) return;
  for (auto [feeder, end] = feeders.equal_range(lane); feeder != end; ++feeder)
    lay(feeder->second, -from_m, feeders, loop);
}

/// Of a long loop, only the one in front.
std::vector<std::string> LoopBank::vehicles_on(const Laid& loop) {
  if (!loop.point.empty()) return libsumo::InductionLoop::getLastStepVehicleIDs(loop.point);
  for (const Stretch& stretch : loop.stretches) {
    if (Lane::getLastStepVehicleNumber(stretch.lane) == 0) continue;
    // SUMO lists a lane's vehicles from the back.
    for (std::vector<std::string> ids = Lane::getLastStepVehicleIDs(stretch.lane); !ids.empty();
         ids.pop_back()) {
      const double position_m = libsumo::Vehicle::getLanePosition(ids.back());
      if (position_m < stretch.from_m) break;
      if (position_m <= stretch.to_m) return {std::move(ids.back())};
    }
  }
  return {};
}

/// Those on it, or about to reach it in the next step.
std::vector<std::string> LoopBank::vehicles_passing(const Laid& laid, const Loop& loop) {
  using libsumo::Vehicle;
  // A driver stops this far short of the line.
  constexpr double kMarginM = 1.5;
  std::vector<std::string> passing;
  for (const Stretch& stretch : laid.stretches) {
    for (const std::string& id : Lane::getLastStepVehicleIDs(stretch.lane)) {
      const double past_m = Vehicle::getLanePosition(id) - stretch.from_m - kLongestStepM;
      if (past_m + Vehicle::getSpeed(id) * libsumo::Simulation::getDeltaT() + kMarginM >= 0 &&
          past_m - Vehicle::getLength(id) <= loop.length_m)
        passing.push_back(id);
    }
  }
  return passing;
}

const std::vector<LoopReading>& LoopBank::read() {
  readings_.clear();
  for (Laid& loop : laid_) {
    std::vector<std::string> vehicles =
        loop.anywhere ? vehicles_passing(loop, loops_[readings_.size()]) : vehicles_on(loop);
    const auto has_left = [&](const std::string& id) { return std::ranges::count(vehicles, id) == 0; };
    readings_.push_back(
        {!vehicles.empty(), static_cast<size_t>(std::ranges::count_if(loop.vehicles, has_left))});
    loop.vehicles = std::move(vehicles);
  }
  return readings_;
}

}  // namespace greenveil

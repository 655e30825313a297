#include "greenveil/sim/sumo/road_graph.hpp"

#include <libsumo/Lane.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>
#include <set>

namespace greenveil {
namespace {

/// Past this a platoon has spread out, and a queue is no threat.
constexpr double kNeighbourM = 800;
/// A typical way across a junction.
constexpr double kJunctionM = 10;

}  // namespace

RoadGraph::RoadGraph(double zone_m) : zone_m_(zone_m) {
  using libsumo::Lane;
  for (const std::string& lane : Lane::getIDList()) {
    if (lane.starts_with(':')) continue;
    // A road for emergency vehicles alone brings no traffic into the zone.
    const bool brings_traffic = Lane::getAllowed(lane) != std::vector<std::string>{"emergency"};
    const std::string name = Lane::getEdgeID(lane);
    Road& road = roads_[name];
    road.length_m = Lane::getLength(lane);
    road.speed_mps = std::max(road.speed_mps, Lane::getMaxSpeed(lane));
    for (const libsumo::TraCIConnection& link : Lane::getLinks(lane)) {
      if (link.direction == "t" || link.direction == "T" || link.approachedLane.starts_with(':')) continue;
      const std::string next = Lane::getEdgeID(link.approachedLane);
      if (road.next.emplace(next, link.direction == "s").second && brings_traffic)
        roads_[next].previous.push_back(name);
    }
  }
  for (const std::string& signal : libsumo::TrafficLight::getIDList()) {
    for (const std::string& lane : libsumo::TrafficLight::getControlledLanes(signal))
      roads_[Lane::getEdgeID(lane)].signal = signal;
  }
}

double RoadGraph::reach_m(const std::string& road) const {
  double furthest_m = 0;
  std::set<std::string> seen = {road};
  for (std::vector<std::pair<std::string, double>> open = {{road, 0}};
       !open.empty() && furthest_m < zone_m_;) {
    const Road& here = roads_.at(open.back().first);
    const double distance_m = open.back().second + here.length_m;
    open.pop_back();
    furthest_m = std::max(furthest_m, distance_m);
    for (const std::string& before : here.previous) {
      if (roads_.at(before).signal.empty() && seen.insert(before).second)
        open.emplace_back(before, distance_m + kJunctionM);
    }
  }
  return std::min(furthest_m, zone_m_);
}

std::optional<NextSignal> RoadGraph::next_signal(const std::string& road) const {
  NextSignal next{"", road};
  while (roads_.contains(next.approach) && next.distance_m < kNeighbourM) {
    const Road& here = roads_.at(next.approach);
    next.distance_m += kJunctionM + here.length_m;
    next.travel_s += (kJunctionM + here.length_m) / here.speed_mps;
    next.signal = here.signal;
    if (!next.signal.empty()) return next;
    const auto onward = std::ranges::find_if(
        here.next, [&](const auto& turn) { return turn.second || here.next.size() == 1; });
    if (onward == here.next.end()) break;
    next.approach = onward->first;
  }
  return std::nullopt;
}

}  // namespace greenveil

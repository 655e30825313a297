#include "greenveil/sim/sumo/narrowings.hpp"

#include <libsumo/Edge.h>
#include <libsumo/Lane.h>

#include <algorithm>
#include <set>
#include <utility>

#include "greenveil/sim/loop_bank.hpp"

namespace greenveil {
namespace {

using libsumo::Lane;

/// A longer bay seldom fills.
constexpr double kLongestBayM = 200;
constexpr double kNarrowJunctionM = 5;

/// A network counts lanes from the kerb, so the second lies to the right of the first.
bool edge_keeps_left(const std::string& edge) {
  if (libsumo::Edge::getLaneNumber(edge) < 2) return false;
  const std::vector<libsumo::TraCIPosition> first = Lane::getShape(edge + "_0").value;
  const libsumo::TraCIPosition beside = Lane::getShape(edge + "_1").value.back();
  const libsumo::TraCIPosition& end = first.back();
  const libsumo::TraCIPosition& before = first.at(first.size() - 2);
  return (end.x - before.x) * (beside.y - end.y) < (end.y - before.y) * (beside.x - end.x);
}

}  // namespace

NarrowingFinder::NarrowingFinder() {
  std::set<std::string> unsignalled;
  for (const auto& [lane, feeder] : read_lane_feeders()) {
    if (!feeder.starts_with(':')) unsignalled.insert(feeder);
  }
  for (const std::string& lane : unsignalled) {
    for (const libsumo::TraCIConnection& link : Lane::getLinks(lane)) {
      if (link.direction == "s") behind_.emplace(link.approachedLane, lane);
    }
  }
}

std::vector<Narrowing> NarrowingFinder::find(const std::vector<Link>& links) const {
  std::map<std::string, std::map<std::string, std::string>> turns;  // By approach and lane.
  for (const Link& link : links) {
    for (const std::string& lane : link.lanes) turns[link.approach][lane] += link.turn;
  }
  std::vector<Narrowing> narrowings;
  for (const auto& [approach, entries] : turns) {
    if (entries.size() < 2) continue;
    std::set<std::string> lanes;
    const bool keeps_left = edge_keeps_left(approach);
    size_t lanes_across = 0;
    for (const auto& [lane, its_turns] : entries) {
      lanes.insert(lane);
      lanes_across +=
          static_cast<size_t>(its_turns.find_first_not_of(keeps_left ? "rRtT" : "lLt") == std::string::npos);
    }
    double length_m = -kNarrowJunctionM;
    while (lanes.size() >= entries.size() && length_m < kLongestBayM) {
      length_m += kNarrowJunctionM + Lane::getLength(*lanes.begin());
      for (const std::string& lane : std::exchange(lanes, {})) {
        for (auto [feeder, end] = behind_.equal_range(lane); feeder != end; ++feeder)
          lanes.insert(feeder->second);
      }
    }
    if (lanes.empty() || lanes.size() >= entries.size()) continue;
    const double by_the_kerb_m = entries.size() - lanes.size() > lanes_across ? length_m : 0;
    narrowings.push_back({approach, lanes.size(), keeps_left ? by_the_kerb_m : length_m,
                          keeps_left ? length_m : by_the_kerb_m, keeps_left});
  }
  return narrowings;
}

}  // namespace greenveil

#include "greenveil/sim/sumo/narrowings.hpp"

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
    std::set<std::string> lanes;
    size_t left_lanes = 0;
    for (const auto& [lane, its_turns] : entries) {
      lanes.insert(lane);
      left_lanes += static_cast<size_t>(its_turns.find_first_not_of("lLt") == std::string::npos);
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
    narrowings.push_back(
        {approach, lanes.size(), length_m, entries.size() - lanes.size() > left_lanes ? length_m : 0});
  }
  return narrowings;
}

}  // namespace greenveil

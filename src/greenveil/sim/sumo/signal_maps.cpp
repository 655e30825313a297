#include "greenveil/sim/sumo/signal_maps.hpp"

#include <libsumo/Lane.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>
#include <set>

#include "greenveil/sim/sumo/road_lines.hpp"

namespace greenveil {
namespace {

using libsumo::Lane;

/// The signalled lanes of one edge, and the link that stands for each exit.
struct Entry {
  std::set<std::string> lanes;
  std::map<std::string, uint16_t> links;
};

std::map<std::string, Entry> entries_of(const std::string& signal) {
  std::map<std::string, Entry> entries;
  std::set<std::pair<std::string, std::string>> open_to_cars;
  const auto links = libsumo::TrafficLight::getControlledLinks(signal);
  for (size_t link = 0; link < links.size(); ++link) {
    for (const libsumo::TraCILink& connection : links[link]) {
      if (connection.fromLane.starts_with(':')) continue;
      const std::pair way(Lane::getEdgeID(connection.fromLane), Lane::getEdgeID(connection.toLane));
      entries[way.first].lanes.insert(connection.fromLane);
      // With no lane to go by, a vehicle names the cars' innermost link, as at a junction file's signal.
      const bool for_cars = admits_cars(connection.fromLane) && admits_cars(connection.toLane);
      if (for_cars) open_to_cars.insert(way);
      if (for_cars || !open_to_cars.contains(way))
        entries[way.first].links[way.second] = static_cast<uint16_t>(link);
    }
  }
  return entries;
}

/// Gives each exit a turn of its own while there are any: two that SUMO names alike may have different
/// greens.
void name_turns(const std::string& edge, const std::map<std::string, char>& exits, Turns& turns) {
  using enum Turn;
  static const std::vector<std::pair<char, std::vector<Turn>>> choices = {
      {'s', {kThrough, kRight, kLeft, kHardRight, kHardLeft}},
      {'L', {kLeft, kHardLeft, kThrough}},
      {'R', {kRight, kHardRight, kThrough}},
      {'l', {kLeft, kHardLeft, kBack}},
      {'r', {kRight, kHardRight, kBack}},
      {'t', {kBack, kHardLeft}},
      {'T', {kBack, kHardRight}}};
  std::set<Turn> taken;
  for (const auto& [direction, names] : choices) {
    for (const auto& [exit, its_direction] : exits) {
      if (its_direction != direction) continue;
      const auto free = std::ranges::find_if(names, [&](Turn turn) { return !taken.contains(turn); });
      taken.insert(turns[{edge, exit}] = free == names.end() ? names.front() : *free);
    }
  }
}

SiteMap::Approach approach_of(const Entry& entry, std::vector<SiteMap::Piece> course) {
  SiteMap::Approach approach{.course = std::move(course)};
  for (const std::string& lane : entry.lanes) {
    approach.width_m += Lane::getWidth(lane);
    approach.speed_mps = std::max(approach.speed_mps, Lane::getMaxSpeed(lane));
  }
  return approach;
}

/// Until then, its courses are in the network's frame.
void centre_on_its_stop_lines(SiteMap& map) {
  const auto count = static_cast<double>(map.approaches.size());
  for (const SiteMap::Approach& approach : map.approaches) {
    const Point line = approach.course.front().end;
    map.centre = {map.centre.x_m + line.x_m / count, map.centre.y_m + line.y_m / count};
  }
  for (SiteMap::Approach& approach : map.approaches) {
    for (SiteMap::Piece& piece : approach.course) {
      for (Point* point : {&piece.start, &piece.end})
        *point = {point->x_m - map.centre.x_m, point->y_m - map.centre.y_m};
    }
  }
}

}  // namespace

SignalMaps read_signal_maps(const std::vector<std::string>& signals, double zone_m) {
  const RoadLines roads(signals);
  SignalMaps result;
  for (const std::string& signal : signals) {
    SiteMap& map = result.maps.emplace_back(SiteMap{.id = signal, .zone_m = zone_m});
    for (const auto& [edge, entry] : entries_of(signal)) {
      name_turns(edge, roads.exits(edge), result.turns);
      std::vector<SiteMap::Piece> course = roads.course_to(edge, zone_m);
      if (course.empty()) continue;
      SiteMap::Approach& approach = map.approaches.emplace_back(approach_of(entry, std::move(course)));
      for (const auto& [exit, link] : entry.links) {
        const auto turn = result.turns.find({edge, exit});
        if (turn != result.turns.end()) approach.links.emplace(turn->second, link);
      }
    }
    centre_on_its_stop_lines(map);
  }
  return result;
}

}  // namespace greenveil

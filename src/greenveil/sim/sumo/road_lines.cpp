#include "greenveil/sim/sumo/road_lines.hpp"

#include <libsumo/Lane.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>
#include <set>

namespace greenveil {
namespace {

using libsumo::Lane;

/// A shorter piece has no bearing to speak of.
constexpr double kShortestPieceM = 0.05;
/// This near the line its queue reaches into every road that joins, so a vehicle there is likely part of it.
constexpr double kQueueReachM = 40;

bool turns_back(char direction) { return direction == 't' || direction == 'T'; }

/// The middle of some lanes that lie side by side.
std::vector<Point> middle_of(const std::vector<std::string>& lanes) {
  const std::vector<libsumo::TraCIPosition> right = Lane::getShape(lanes[(lanes.size() - 1) / 2]).value;
  std::vector<libsumo::TraCIPosition> left = Lane::getShape(lanes[lanes.size() / 2]).value;
  if (left.size() != right.size()) left = right;
  std::vector<Point> shape;
  shape.reserve(right.size());
  for (size_t corner = 0; corner < right.size(); ++corner)
    shape.push_back({(right[corner].x + left[corner].x) / 2, (right[corner].y + left[corner].y) / 2});
  return shape;
}

/// Draws a course backwards from the stop line.
struct Pen {
  void draw_to(Point corner, double width_m, std::vector<SiteMap::Piece>& course) {
    const double length_m = distance_m(at, corner);
    if (length_m < kShortestPieceM) return;
    course.push_back({corner, at, to_line_m, width_m});
    to_line_m += length_m;
    at = corner;
  }

  Point at;
  double to_line_m = 0;
};

}  // namespace

bool admits_cars(const std::string& lane) {
  return std::ranges::count(Lane::getDisallowed(lane), "passenger") == 0;
}

RoadLines::RoadLines(const std::vector<std::string>& signals) {
  for (const std::string& lane : Lane::getIDList()) {
    if (lane.starts_with(':')) continue;
    const std::string name = Lane::getEdgeID(lane);
    Edge& edge = edges_[name];
    const bool for_cars = admits_cars(lane);
    if (for_cars && !edge.for_cars) edge.lanes.clear();
    if (for_cars || !edge.for_cars) edge.lanes.push_back(lane);
    edge.for_cars = edge.for_cars || for_cars;
    for (const libsumo::TraCIConnection& link : Lane::getLinks(lane)) {
      if (link.approachedLane.starts_with(':')) continue;
      const std::string next = Lane::getEdgeID(link.approachedLane);
      if (edge.exits.emplace(next, link.direction.front()).second && !turns_back(link.direction.front()))
        edges_[next].feeders.push_back(name);
    }
  }
  for (const std::string& signal : signals) {
    for (const std::string& lane : libsumo::TrafficLight::getControlledLanes(signal))
      edges_[Lane::getEdgeID(lane)].signalled = true;
  }
}

bool RoadLines::leads_on(const std::string& feeder, const std::string& edge) const {
  const Edge& from = edges_.at(feeder);
  const auto appeal = [&](const std::pair<const std::string, char>& exit) {
    const char direction = exit.second;
    return std::tuple(edges_.at(exit.first).for_cars == from.for_cars, !turns_back(direction),
                      direction == 's' || direction == 'L' || direction == 'R');
  };
  return appeal(*from.exits.find(edge)) == appeal(*std::ranges::max_element(from.exits, {}, appeal));
}

std::vector<SiteMap::Piece> RoadLines::course_to(const std::string& edge, double length_m) const {
  std::vector<SiteMap::Piece> course;
  std::set<std::string> seen = {edge};
  // Nearest first, so that each road is reached by its shortest way.
  std::multimap<double, std::pair<std::string, Point>> open = {
      {0, {edge, middle_of(edges_.at(edge).lanes).back()}}};
  while (!open.empty()) {
    const auto next = open.extract(open.begin());
    const std::string& name = next.mapped().first;
    const Edge& road = edges_.at(name);
    Pen pen{next.mapped().second, next.key()};
    const std::vector<Point> shape = middle_of(road.lanes);
    const double width_m = Lane::getWidth(road.lanes.front()) * static_cast<double>(road.lanes.size());
    for (size_t corner = shape.size(); corner-- > 0 && pen.to_line_m < length_m;)
      pen.draw_to(shape[corner], width_m, course);
    if (pen.to_line_m >= length_m) continue;
    for (const std::string& feeder : road.feeders) {
      const bool counts = pen.to_line_m < kQueueReachM || leads_on(feeder, name);
      if (counts && !edges_.at(feeder).signalled && seen.insert(feeder).second)
        open.insert({pen.to_line_m, {feeder, pen.at}});
    }
  }
  return course;
}

}  // namespace greenveil

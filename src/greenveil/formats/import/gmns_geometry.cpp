#include "greenveil/formats/import/gmns_geometry.hpp"

#include <algorithm>
#include <array>

#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/source.hpp"

namespace greenveil {
namespace {

/// A leg's bearing is taken this far out along its link.
constexpr double kSightM = 25;
/// A line may stop short of a node, or pass beside it, by this share of the distance between its nodes.
constexpr double kLineEndLeeway = 0.35;
/// Nodes as close as this are in degrees, whatever config.csv says: in any projection they would coincide.
constexpr double kCloseOnlyInDegrees = 0.02;

/// By the EPSG codes of UTM on WGS 84, NAD 83, ETRS 89 and GDA 94, and of the British grid.
bool is_metric_projection(const std::string& crs) {
  const std::string code = crs.substr(crs.find_last_not_of("0123456789") + 1);
  return code.size() == 5 && std::ranges::any_of(std::array{"326", "327", "2691", "258", "283", "27700"},
                                                 [&](const char* start) { return code.starts_with(start); });
}

}  // namespace

GmnsGeometry::GmnsGeometry(const GmnsFolder& folder, const Row& node, const std::vector<const Row*>& links)
    : folder_(folder), id_(folder.nodes.id(node, "nodeid")), centre_(raw_position(node)) {
  const std::string crs = key_of(folder.setting("crs"));
  double farthest = 0;
  for (const Row* link : links)
    farthest = std::max(farthest, distance_m(centre_, raw_position(far_node(*link))));
  // The EPSG codes of WGS 84 and NAD 83. With none, small whole numbers are more likely a sketch than
  // degrees.
  const bool geographic = crs.ends_with("4326") || crs.ends_with("4269") || crs.ends_with("84") ||
                          (crs.empty() && centre_.x_m != std::floor(centre_.x_m) && farthest < 1) ||
                          farthest < kCloseOnlyInDegrees;
  if (geographic && std::abs(centre_.x_m) <= 180 && std::abs(centre_.y_m) <= 85)
    coordinates_ = Coordinates{centre_.y_m, centre_.x_m};
  in_metres_ = coordinates_ || is_metric_projection(crs);
}

Point GmnsGeometry::raw_position(const Row& node) const {
  const auto coordinate = [&](const char* column) {
    const std::optional<double> value =
        folder_.nodes.number(node, column, -kFarthestCoordinate, kFarthestCoordinate);
    if (!value) folder_.nodes.refuse(node, column, "must be a number");
    return *value;
  };
  return {coordinate("xcoord"), coordinate("ycoord")};
}

Point GmnsGeometry::from_centre(Point raw) const {
  return coordinates_ ? offset_from(*coordinates_, {raw.y_m, raw.x_m})
                      : Point{raw.x_m - centre_.x_m, raw.y_m - centre_.y_m};
}

const Row& GmnsGeometry::far_node(const Row& link) const {
  const bool leaves = folder_.links.id(link, "fromnodeid") == id_;
  const Row& node = folder_.nodes.target_of(folder_.links, link, leaves ? "tonodeid" : "fromnodeid");
  if (!leaves && folder_.links.id(link, "tonodeid") != id_)
    folder_.links.refuse(link, "tonodeid", fmt::format("a movement at node {:.40} uses this link", id_));
  return node;
}

const std::string& GmnsGeometry::shape_of(const Row& link) const {
  const std::string& own = folder_.links.text(link, "geometry");
  const std::string id = folder_.links.id(link, "geometryid");
  const std::vector<const Row*>& shared = folder_.lines.with(id);
  return !own.empty() || id.empty() || shared.empty() ? own : folder_.lines.text(*shared.front(), "geometry");
}

std::vector<Point> GmnsGeometry::points_of(const std::string& shape) const {
  std::vector<Point> points;
  if (lower_case(shape.substr(0, shape.find('('))).find("polygon") != std::string::npos) return points;
  for (const std::string& pair : split(shape, "(),;")) {
    const std::vector<std::string> words = split(pair, " ");
    const std::optional<double> x = words.size() >= 2 ? parse_number(words[0]) : std::nullopt;
    const std::optional<double> y = x ? parse_number(words[1]) : std::nullopt;
    if (x && y && std::abs(*x) < kFarthestCoordinate && std::abs(*y) < kFarthestCoordinate)
      points.push_back(from_centre({*x, *y}));
  }
  return points;
}

GmnsGeometry::Course GmnsGeometry::course_of(const Row& link) const {
  const Point end = from_centre(raw_position(far_node(link)));
  Course course{bearing_deg({}, end), distance_m({}, end)};
  const std::string& shape = shape_of(link);
  std::vector<Point> points = points_of(shape);
  if (!points.empty() && distance_m({}, points.back()) < distance_m({}, points.front()))
    std::ranges::reverse(points);
  const double leeway = kLineEndLeeway * course.distance;
  if (points.empty() || distance_m({}, points.front()) > leeway || distance_m(end, points.back()) > leeway) {
    if (course.distance == 0)
      folder_.links.refuse(link, "linkid", "its two nodes are at one place, so it has no bearing");
    course.line_is_wrong = !shape.empty();
    return course;
  }
  const auto sighted =
      std::ranges::find_if(points, [&](Point point) { return distance_m(points.front(), point) >= kSightM; });
  if (sighted != points.end()) course.bearing_deg = bearing_deg(points.front(), *sighted);
  double along = 0;
  for (size_t point = 1; point < points.size(); ++point)
    along += distance_m(points[point - 1], points[point]);
  course.distance = std::max(course.distance, along);
  return course;
}

}  // namespace greenveil

#include "greenveil/formats/import/gmns_geometry.hpp"

#include <algorithm>

#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/source.hpp"

namespace greenveil {
namespace {

/// A leg's bearing is taken this far out along its link.
constexpr double kSightM = 25;

}  // namespace

GmnsGeometry::GmnsGeometry(const GmnsFolder& folder, const Row& node)
    : folder_(folder), centre_(raw_position(node)) {
  const std::string crs =
      folder.config.rows().empty() ? "" : key_of(folder.config.id(*folder.config.rows().front(), "crs"));
  // The EPSG codes of WGS 84 and NAD 83. With none, small whole numbers are more likely a sketch than
  // degrees.
  const bool geographic = crs.ends_with("4326") || crs.ends_with("4269") || crs.ends_with("84") ||
                          (crs.empty() && centre_.x_m != std::floor(centre_.x_m));
  if (geographic && std::abs(centre_.x_m) <= 180 && std::abs(centre_.y_m) <= 85)
    coordinates_ = Coordinates{centre_.y_m, centre_.x_m};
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

double GmnsGeometry::bearing_of(const Row& link, const Row& far_node) const {
  const std::string& line = folder_.links.text(link, "geometry");
  std::vector<Point> points;
  for (const std::string& pair : split(line.substr(line.rfind('(') + 1), ",)")) {
    const std::vector<std::string> words = split(pair, " ");
    const std::optional<double> x = words.size() >= 2 ? parse_number(words[0]) : std::nullopt;
    const std::optional<double> y = x ? parse_number(words[1]) : std::nullopt;
    if (y && std::abs(*x) < kFarthestCoordinate && std::abs(*y) < kFarthestCoordinate)
      points.push_back(from_centre({*x, *y}));
  }
  if (!points.empty() && distance_m({}, points.back()) < distance_m({}, points.front()))
    std::ranges::reverse(points);
  const auto sighted =
      std::ranges::find_if(points, [&](Point point) { return distance_m(points.front(), point) >= kSightM; });
  return sighted != points.end() ? bearing_deg(points.front(), *sighted)
                                 : bearing_deg({}, from_centre(raw_position(far_node)));
}

}  // namespace greenveil

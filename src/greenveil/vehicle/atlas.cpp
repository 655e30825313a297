#include "greenveil/vehicle/atlas.hpp"

#include <algorithm>

namespace greenveil {
namespace {

/// A zone is measured from the stop lines, which lie within this of the centre unless a course says
/// otherwise.
constexpr double kJunctionRadiusM = 30;
/// More than a fix may lie from the middle of a road that it is on.
constexpr double kMarginM = 35;

}  // namespace

Atlas::Extent Atlas::extent_of(const SiteMap& map) {
  Extent extent{kJunctionRadiusM + map.zone_m};
  const auto cover = [&](Point point, double margin_m) {
    extent.south_west = {std::min(extent.south_west.x_m, point.x_m - margin_m),
                         std::min(extent.south_west.y_m, point.y_m - margin_m)};
    extent.north_east = {std::max(extent.north_east.x_m, point.x_m + margin_m),
                         std::max(extent.north_east.y_m, point.y_m + margin_m)};
  };
  for (const SiteMap::Approach& approach : map.approaches) {
    if (approach.course.empty()) cover({}, kJunctionRadiusM + map.zone_m);
    for (const SiteMap::Piece& piece : approach.course) {
      cover(piece.start, kMarginM);
      cover(piece.end, kMarginM);
      if (piece.to_line_m == 0)
        extent.zone_radius_m = std::max(extent.zone_radius_m, distance_m({}, piece.end) + map.zone_m);
    }
  }
  return extent;
}

size_t Atlas::learn(SiteMap map) {
  const size_t number = numbers_.emplace(map.id, maps_.size()).first->second;
  maps_.resize(numbers_.size());
  extents_.resize(numbers_.size());
  extents_[number] = extent_of(map);
  maps_[number] = std::move(map);
  return number;
}

std::optional<size_t> Atlas::number_of(const std::string& junction) const {
  const auto found = numbers_.find(junction);
  return found == numbers_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<double> Atlas::past_zone_m(size_t number, const Fix& fix) const {
  const std::optional<Point> place = place_on(maps_[number], fix);
  if (!place) return std::nullopt;
  return std::sqrt(place->x_m * place->x_m + place->y_m * place->y_m) - extents_[number].zone_radius_m;
}

bool Atlas::may_approach(size_t number, const Fix& fix) const {
  const std::optional<Point> place = place_on(maps_[number], fix);
  const Extent& extent = extents_[number];
  return place && place->x_m >= extent.south_west.x_m && place->x_m <= extent.north_east.x_m &&
         place->y_m >= extent.south_west.y_m && place->y_m <= extent.north_east.y_m;
}

}  // namespace greenveil

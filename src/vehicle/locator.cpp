#include "greenveil/vehicle/locator.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

/// Allowances for the error of a fix, and for a road that is not quite straight.
constexpr double kPastTheLineM = 3;
constexpr double kAsideM = 8;
constexpr double kAsidePerMetre = 0.1;
constexpr double kHeadingLeewayDeg = 50;

double number_in(const Json& line, const char* key, double low, double high) {
  const auto found = line.find(key);
  if (found == line.end() || !found->is_number() || !(*found >= low && *found <= high))
    reject("{} must be a number from {} to {}", key, low, high);
  return *found;
}

}  // namespace

Fix fix_from(std::string_view line) {
  if (line.size() > kMaxFixBytes) reject("longer than the limit of {} bytes", kMaxFixBytes);
  const Json json = parse_message(line);
  if (!json.is_object()) reject("not a JSON object");
  const auto has = [&](const char* key) { return json.contains(key) && !json[key].is_null(); };
  Fix fix{.speed_mps = number_in(json, "speed_mps", 0, 150)};
  if (has("latitude") || has("longitude")) {
    fix.coordinates =
        Coordinates{number_in(json, "latitude", -90, 90), number_in(json, "longitude", -180, 180)};
  } else {
    fix.point = {number_in(json, "x_m", -1e8, 1e8), number_in(json, "y_m", -1e8, 1e8)};
  }
  if (has("heading_deg")) fix.heading_deg = number_in(json, "heading_deg", -360, 360);
  if (has("turn")) {
    const std::string given =
        json["turn"].is_string() ? lower_case(trim(json["turn"].get<std::string>())) : "";
    const auto found = std::ranges::find(turn_names(), given == "straight" ? "through" : given);
    if (found == turn_names().end()) reject("turn must be one of {}", join(turn_names(), ", "));
    fix.turn = static_cast<Turn>(found - turn_names().begin());
  }
  return fix;
}

std::optional<Point> place_on(const SiteMap& map, const Fix& fix) {
  return displacement({fix.coordinates ? map.coordinates : std::nullopt, map.centre}, fix);
}

std::optional<Point> displacement(const Fix& from, const Fix& to) {
  if (from.coordinates.has_value() != to.coordinates.has_value()) return std::nullopt;
  return to.coordinates ? offset_from(*from.coordinates, *to.coordinates)
                        : Point{to.point.x_m - from.point.x_m, to.point.y_m - from.point.y_m};
}

std::optional<OnApproach> locate(const SiteMap& map, const Fix& fix) {
  const std::optional<Point> place = place_on(map, fix);
  if (!place || !fix.heading_deg) return std::nullopt;
  std::optional<OnApproach> best;
  double least_aside_m = 0;
  for (size_t number = 0; number < map.approaches.size(); ++number) {
    const SiteMap::Approach& approach = map.approaches[number];
    const Point outward = moved({}, approach.bearing_deg, 1);
    const double along_m = place->x_m * outward.x_m + place->y_m * outward.y_m;
    // From the middle of the entry lanes, which lie to the left when looking out.
    const double aside_m =
        std::abs(place->y_m * outward.x_m - place->x_m * outward.y_m - approach.width_m / 2);
    const double to_line_m = along_m - approach.stop_line_m;
    const bool on_it = to_line_m >= -kPastTheLineM && to_line_m <= map.zone_m &&
                       along_m <= approach.length_m &&
                       aside_m <= approach.width_m / 2 + kAsideM + kAsidePerMetre * to_line_m &&
                       degrees_apart(*fix.heading_deg, approach.bearing_deg + 180) <= kHeadingLeewayDeg;
    if (!on_it || (best && aside_m >= least_aside_m)) continue;
    best = OnApproach{number, std::max(0.0, to_line_m)};
    least_aside_m = aside_m;
  }
  return best;
}

}  // namespace greenveil

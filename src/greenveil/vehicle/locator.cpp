#include "greenveil/vehicle/locator.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

/// How far a fix may lie from an approach, and still be on it.
struct Leeway {
  double aside_m;
  double past_the_line_m;
};
constexpr Leeway kToJoin = {8, 3};
/// A vehicle seldom leaves a road sideways without turning, whereas a reflected signal often seems to.
constexpr Leeway kToStay = {25, 25};
/// For a road that is taken for a ray, and is not quite straight.
constexpr double kAsidePerMetre = 0.1;
constexpr double kHeadingLeewayDeg = 50;

/// Where several approaches fit, each doubt counts as this many metres beside the lanes.
constexpr double kDoubtPerDegreeM = 0.2;
constexpr double kDoubtOfAChangeM = 4;
constexpr double kDoubtOfAMissingTurnM = 10;
/// Of two stop lines on one road, the nearer holds the vehicle.
constexpr double kDoubtPerMetreToTheLine = 0.03;

/// Where a place lies from a piece, in metres.
struct Offset {
  double upstream_m = 0;  ///< From its end.
  double beyond_m = 0;    ///< Its start.
  double beside_m = 0;    ///< Its lanes.
};

Offset offset_of(const SiteMap::Piece& piece, Point place) {
  const Point back = {piece.start.x_m - piece.end.x_m, piece.start.y_m - piece.end.y_m};
  const Point out = {place.x_m - piece.end.x_m, place.y_m - piece.end.y_m};
  const double length_m = std::sqrt(back.x_m * back.x_m + back.y_m * back.y_m);
  const double upstream_m = (out.x_m * back.x_m + out.y_m * back.y_m) / length_m;
  const double aside_m = std::abs(out.x_m * back.y_m - out.y_m * back.x_m) / length_m;
  return {upstream_m, std::max(0.0, upstream_m - length_m), std::max(0.0, aside_m - piece.width_m / 2)};
}

/// A quick test that spares most pieces the exact one.
bool is_near(const SiteMap::Piece& piece, Point place, double within_m) {
  const auto spans = [&](double Point::*axis) {
    return std::abs(piece.start.*axis + piece.end.*axis - 2 * place.*axis) <=
           std::abs(piece.start.*axis - piece.end.*axis) + piece.width_m + 2 * within_m;
  };
  return spans(&Point::x_m) && spans(&Point::y_m);
}

std::optional<OnApproach> fit(const SiteMap::Piece& piece, Point place, double heading_deg,
                              const Leeway& leeway, double aside_per_metre) {
  const Offset offset = offset_of(piece, place);
  const double past_m = std::max(0.0, -offset.upstream_m);
  const bool at_the_line = piece.to_line_m == 0;
  const double outside_m = offset.beyond_m + (at_the_line ? 0 : past_m);
  const double off_m = std::sqrt(offset.beside_m * offset.beside_m + outside_m * outside_m);
  const bool near = off_m <= leeway.aside_m + aside_per_metre * std::max(0.0, offset.upstream_m);
  if (!near || (at_the_line && past_m > leeway.past_the_line_m)) return std::nullopt;
  const double to_line_m = piece.to_line_m + offset.upstream_m;
  const double askew_deg = degrees_apart(heading_deg, bearing_deg(piece.start, piece.end));
  if (askew_deg > kHeadingLeewayDeg || to_line_m < -leeway.past_the_line_m) return std::nullopt;
  return OnApproach{.to_line_m = to_line_m, .doubt_m = off_m + kDoubtPerDegreeM * askew_deg};
}

SiteMap::Piece ray_of(const SiteMap::Approach& approach) {
  const Point middle =
      moved({}, approach.bearing_deg + (approach.keeps_left ? 90 : -90), approach.width_m / 2);
  return {moved(middle, approach.bearing_deg, approach.length_m),
          moved(middle, approach.bearing_deg, approach.stop_line_m), 0, approach.width_m};
}

std::optional<OnApproach> best_fit(const SiteMap::Approach& approach, Point place, double heading_deg,
                                   const Leeway& leeway) {
  if (approach.course.empty()) {
    const std::optional<OnApproach> found = fit(ray_of(approach), place, heading_deg, leeway, kAsidePerMetre);
    return found && approach.stop_line_m + found->to_line_m <= approach.length_m ? found : std::nullopt;
  }
  std::optional<OnApproach> best;
  for (const SiteMap::Piece& piece : approach.course) {
    if (!is_near(piece, place, leeway.aside_m)) continue;
    const std::optional<OnApproach> found = fit(piece, place, heading_deg, leeway, 0);
    if (found && (!best || found->doubt_m < best->doubt_m)) best = found;
  }
  return best;
}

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
  if (has("parked")) {
    if (!json["parked"].is_boolean()) reject("parked must be true or false");
    fix.parked = json["parked"];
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

std::optional<OnApproach> locate(const SiteMap& map, const Fix& fix, std::optional<size_t> followed) {
  const std::optional<Point> place = place_on(map, fix);
  if (!place || !fix.heading_deg) return std::nullopt;
  std::optional<OnApproach> best;
  for (size_t number = 0; number < map.approaches.size(); ++number) {
    const SiteMap::Approach& approach = map.approaches[number];
    const bool stays = followed == number;
    std::optional<OnApproach> found = best_fit(approach, *place, *fix.heading_deg, stays ? kToStay : kToJoin);
    if (!found || found->to_line_m > map.zone_m) continue;
    const bool turn_fits = (stays && found->to_line_m < kAtTheLineM) || link_for(approach, fix.turn);
    found->approach = number;
    found->doubt_m += kDoubtPerMetreToTheLine * found->to_line_m + (stays ? 0 : kDoubtOfAChangeM) +
                      (turn_fits ? 0 : kDoubtOfAMissingTurnM);
    if (!best || found->doubt_m < best->doubt_m) best = found;
  }
  return best;
}

}  // namespace greenveil

#pragma once

#include <optional>
#include <string_view>

#include "greenveil/signal/site/site_map.hpp"

namespace greenveil {

/// What a vehicle's sensors and route tell it at one moment.
struct Fix {
  std::optional<Coordinates> coordinates;
  Point point;  ///< In the junction files' own frame. Used if there are no coordinates.
  double speed_mps = 0;
  std::optional<double> heading_deg;
  std::optional<Turn> turn;  ///< At the next signal. With none, it counts for the main movement.
  bool parked = false;       ///< Or at a bus stop: not waiting for the signal.
};

/// Below this a receiver's heading means nothing, and a change of position is mostly its error.
constexpr double kStandingBelowMps = 1;

constexpr size_t kMaxFixBytes = 4096;

/// From one line of JSON. Throws InputError naming the field, but never its value.
[[nodiscard]] Fix fix_from(std::string_view line);

/// From the junction's centre. None if only the fix has coordinates.
[[nodiscard]] std::optional<Point> place_on(const SiteMap& map, const Fix& fix);

/// How the vehicle moved between two fixes. None if only one has coordinates.
[[nodiscard]] std::optional<Point> displacement(const Fix& from, const Fix& to);

/// This near the line, route guidance may have moved on to the turn at the next signal.
constexpr double kAtTheLineM = 15;

struct OnApproach {
  size_t approach = 0;
  double to_line_m = 0;  ///< Negative past it.
  double doubt_m = 0;    ///< How badly the fix fits, as so many metres beside the lanes.
};

/// None unless the fix is in the zone, on an approach and heading for its stop line. `followed` is the
/// approach that the vehicle is thought to be on, which gets the benefit of the doubt.
[[nodiscard]] std::optional<OnApproach> locate(const SiteMap& map, const Fix& fix,
                                               std::optional<size_t> followed = std::nullopt);

}  // namespace greenveil

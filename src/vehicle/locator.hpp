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
  std::optional<Turn> turn;  ///< At the next signal. With none, the vehicle answers zeros.
};

constexpr size_t kMaxFixBytes = 4096;

/// From one line of JSON. Throws InputError naming the field, but never its value.
[[nodiscard]] Fix fix_from(std::string_view line);

/// From the junction's centre. None if only the fix has coordinates.
[[nodiscard]] std::optional<Point> place_on(const SiteMap& map, const Fix& fix);

/// How the vehicle moved between two fixes. None if only one has coordinates.
[[nodiscard]] std::optional<Point> displacement(const Fix& from, const Fix& to);

struct OnApproach {
  size_t approach = 0;
  double to_line_m = 0;
};

/// None unless the fix is in the zone, on an approach and heading for its stop line.
[[nodiscard]] std::optional<OnApproach> locate(const SiteMap& map, const Fix& fix);

}  // namespace greenveil

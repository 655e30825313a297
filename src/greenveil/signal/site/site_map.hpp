#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

constexpr int kSiteMapVersion = 1;
/// Written only where an approach has a course, which a reader of version 1 would pass over.
constexpr int kSiteMapWithCoursesVersion = 2;
/// Written only where traffic keeps left, since an earlier reader would look for the lanes on the right.
constexpr int kSiteMapKeepingLeftVersion = 3;

/// What is published of a junction so that vehicles can find their stream.
struct SiteMap {
  /// A straight piece of the middle of a road, in the direction driven. Its points are from the centre.
  struct Piece {
    Point start;
    Point end;
    double to_line_m = 0;  ///< From its end, by road. 0 if it ends at the stop line.
    double width_m = 0;
  };

  struct Approach {
    double bearing_deg = 0;  ///< Looking out from the centre.
    double stop_line_m = 0;
    double length_m = 0;
    double width_m = 0;
    double speed_mps = 0;
    std::map<Turn, uint16_t> links;  ///< For the turns that have a signal.
    /// The roads that lead to the stop line. With none, it is the ray given above, with its lanes to the
    /// left as one looks out along it, or with `keeps_left` to the right.
    std::vector<Piece> course;
    std::map<Turn, std::string> movements = {};  ///< What the signal state calls each of those turns.
    std::vector<Turn> turns_on_red = {};         ///< Those that may be made on red, after stopping.
    bool keeps_left = false;
  };

  std::string id;
  Point centre;
  std::optional<Coordinates> coordinates;
  double zone_m = 0;
  std::vector<Approach> approaches;
};

/// None if the turn has no signal. An unknown turn is taken for the straightest that has one.
[[nodiscard]] std::optional<uint16_t> link_for(const SiteMap::Approach& approach, std::optional<Turn> turn);

[[nodiscard]] SiteMap map_of(const Site& site);
[[nodiscard]] Json to_json(const SiteMap& map);

/// Throws InputError or Json::exception.
[[nodiscard]] SiteMap site_map_from(const Json& json);

}  // namespace greenveil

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

/// What is published of a junction so that vehicles can find their stream.
struct SiteMap {
  struct Approach {
    double bearing_deg = 0;  ///< Looking out from the centre.
    double stop_line_m = 0;
    double length_m = 0;
    double width_m = 0;
    double speed_mps = 0;
    std::map<Turn, uint16_t> links;  ///< For the turns that have a signal.
  };

  std::string id;
  Point centre;
  std::optional<Coordinates> coordinates;
  double zone_m = 0;
  std::vector<Approach> approaches;
};

[[nodiscard]] SiteMap map_of(const Site& site);
[[nodiscard]] Json to_json(const SiteMap& map);

/// Throws InputError or Json::exception.
[[nodiscard]] SiteMap site_map_from(const Json& json);

}  // namespace greenveil

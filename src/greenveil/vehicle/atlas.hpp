#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/vehicle/locator.hpp"

namespace greenveil {

/// The geometry of many junctions, numbered in the order first learned.
class Atlas {
 public:
  /// Replaces any of the same id, and returns its number.
  size_t learn(SiteMap map);

  [[nodiscard]] std::optional<size_t> number_of(const std::string& junction) const;
  [[nodiscard]] const SiteMap& map(size_t number) const { return maps_[number]; }
  [[nodiscard]] size_t size() const { return maps_.size(); }

  /// Negative inside the zone. None if the map cannot place the fix.
  [[nodiscard]] std::optional<double> past_zone_m(size_t number, const Fix& fix) const;

  /// A quick test. If it fails, the fix is on none of the junction's approaches.
  [[nodiscard]] bool may_approach(size_t number, const Fix& fix) const;

 private:
  /// From the junction's centre.
  struct Extent {
    double zone_radius_m = 0;
    Point south_west;
    Point north_east;
  };

  [[nodiscard]] static Extent extent_of(const SiteMap& map);

  std::vector<SiteMap> maps_;
  std::vector<Extent> extents_;
  std::map<std::string, size_t> numbers_;
};

}  // namespace greenveil

#pragma once

#include <map>
#include <optional>
#include <string>

#include "greenveil/vehicle/answer.hpp"
#include "greenveil/vehicle/locator.hpp"

namespace greenveil {

/// Follows a vehicle's fixes through the junctions whose geometry it knows.
class Whereabouts {
 public:
  void learn(SiteMap map);
  [[nodiscard]] bool knows(const std::string& junction) const { return maps_.contains(junction); }
  void observe(Fix fix, double now_s);

  /// The junction that it is approaching, or else the one whose zone it is in. None once fixes stop.
  [[nodiscard]] std::optional<std::string> junction(double now_s) const;

  /// All zeros unless a recent fix puts it on an approach to `junction`.
  [[nodiscard]] VehicleState state_at(const std::string& junction, double now_s) const;

  /// Whether the last fix is well outside the zone.
  [[nodiscard]] bool has_left(const std::string& junction) const;

 private:
  [[nodiscard]] std::optional<double> past_zone_m(const SiteMap& map) const;
  void find_heading(Fix& fix);

  std::map<std::string, SiteMap> maps_;
  std::optional<Fix> fix_;
  double fix_s_ = 0;
  std::optional<Fix> heading_from_;
  std::optional<std::string> junction_;
  std::optional<OnApproach> approach_;
  double free_arrival_s_ = 0;
};

}  // namespace greenveil

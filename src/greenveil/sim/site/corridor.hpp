#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// One leg of one of several sites.
struct LegPlace {
  size_t site = 0;
  size_t leg = 0;
};

/// A stretch of an approach with one number of lanes.
struct Stretch {
  std::string edge;
  double from_m = 0;      ///< Its start, from the junction's centre.
  size_t first_lane = 1;  ///< The lanes that it has, as numbered at the stop line.
  size_t last_lane = 1;
  bool sidewalk = false;
  bool keeps_left = false;

  [[nodiscard]] size_t lanes() const { return last_lane - first_lane + 1; }

  /// SUMO counts lanes from 0 at the kerb, where a sidewalk is the first.
  [[nodiscard]] size_t index_of(size_t lane) const {
    return (keeps_left ? lane - first_lane : last_lane - lane) + (sidewalk ? 1 : 0);
  }
};

/// A point on a lane of the network.
struct LanePlace {
  std::string lane;
  double before_end_m = 0;
};

/// How the roads of one or more sites join up, and what SUMO calls them.
class Corridor {
 public:
  /// The sites must outlive it. Throws InputError if two neighbours do not fit together.
  explicit Corridor(const std::vector<Site>& sites);

  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }

  /// The other end of the same road, if that is at one of the sites.
  [[nodiscard]] std::optional<LegPlace> far_end(LegPlace place) const;

  /// From the centre to the next junction's, or to the edge of the network.
  [[nodiscard]] double length_m(LegPlace place) const;

  /// In the order driven. None on a road that only leads away.
  [[nodiscard]] std::vector<Stretch> approach(LegPlace place) const;

  /// That far before the stop line, in the lane or the one that leads to it, but at least `room_m` into its
  /// stretch.
  [[nodiscard]] LanePlace before_the_line(LegPlace place, size_t lane, double metres, double room_m) const;

  [[nodiscard]] Stretch exit(LegPlace place) const;

  /// The edges whose sidewalks end and start at a site with crosswalks. On a one-way road, one is a footway.
  [[nodiscard]] std::string sidewalk_in(LegPlace place) const;
  [[nodiscard]] std::string sidewalk_out(LegPlace place) const;

  /// A road before an outer leg, for emergency vehicles alone, so that they can give notice in time. None
  /// where there are no such vehicles.
  [[nodiscard]] std::optional<Stretch> run_up(LegPlace place) const;

  /// How long traffic goes on arriving.
  [[nodiscard]] double demand_s() const;
  [[nodiscard]] double emergency_per_hour() const;

  /// Unique in the network.
  [[nodiscard]] std::string name(LegPlace place) const;

 private:
  const std::vector<Site>& sites_;
  std::vector<bool> has_crosswalks_;  ///< By site. All its roads then have sidewalks where they meet it.
};

}  // namespace greenveil

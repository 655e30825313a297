#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "greenveil/signal/site/site_map.hpp"

namespace greenveil {

[[nodiscard]] bool admits_cars(const std::string& lane);

/// Where the roads of the loaded network lie.
class RoadLines {
 public:
  /// No course runs back past a stop line of these signals.
  explicit RoadLines(const std::vector<std::string>& signals);

  /// The roads whose traffic most likely goes on to the end of `edge`, for at most `length_m` before that.
  /// The last piece of the edge comes first, and points are in the network's frame. None if the edge has no
  /// extent.
  [[nodiscard]] std::vector<SiteMap::Piece> course_to(const std::string& edge, double length_m) const;

  /// With SUMO's letter for the direction of each.
  [[nodiscard]] const std::map<std::string, char>& exits(const std::string& edge) const {
    return edges_.at(edge).exits;
  }

 private:
  struct Edge {
    std::vector<std::string> lanes;  ///< The cars', or else all.
    bool for_cars = false;
    bool signalled = false;
    std::map<std::string, char> exits;
    std::vector<std::string> feeders;  ///< But for those that turn back into it.
  };

  /// Whether most of the traffic on `feeder` can be expected to go on to `edge`.
  [[nodiscard]] bool leads_on(const std::string& feeder, const std::string& edge) const;

  std::unordered_map<std::string, Edge> edges_;
};

}  // namespace greenveil

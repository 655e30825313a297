#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// How the roads of the loaded network lead from one signal to the next.
class RoadGraph {
 public:
  explicit RoadGraph(double zone_m);

  /// How far upstream of the road's end vehicles can be in its signal's zone.
  [[nodiscard]] double reach_m(const std::string& road) const;

  /// The signal that traffic entering the road most likely meets next, if one is near.
  [[nodiscard]] std::optional<NextSignal> next_signal(const std::string& road) const;

 private:
  struct Road {
    double length_m = 0;
    double speed_mps = 1;
    std::string signal;                ///< At its end, if any.
    std::map<std::string, bool> next;  ///< With whether it is straight on.
    std::vector<std::string> previous;
  };

  double zone_m_;
  std::unordered_map<std::string, Road> roads_;
};

}  // namespace greenveil

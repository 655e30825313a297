#pragma once

#include <map>
#include <vector>

#include "greenveil/control/neighbourhood.hpp"
#include "greenveil/control/predictive/group_model.hpp"

namespace greenveil {

/// One signal's dealings with its neighbours: it tells them what it sends and holds, and learns what they do.
class PlatoonNews {
 public:
  PlatoonNews(const Junction& junction, const std::vector<LaneGroup>& groups, Neighbourhood& neighbourhood);

  /// The reference stays valid, and follows `update`.
  [[nodiscard]] const Platoons& platoons(const std::string& approach) const {
    return inflows_.at(approach).platoons;
  }

  /// By lane group: the share of its traffic that has room to leave.
  [[nodiscard]] const std::vector<double>& openness() const { return openness_; }

  /// Call once a second, with each lane group's departures in the second that has passed.
  void update(int64_t second, const std::vector<GroupModel>& models, const std::vector<double>& departures);

  void announce(int64_t second, const std::vector<std::array<float, kForecastS>>& departures);

 private:
  struct Inflow {
    ApproachNews* news = nullptr;
    std::vector<size_t> groups;
    Platoons platoons{};
  };

  struct Outflow {
    ApproachNews* news = nullptr;
    Feed* feed = nullptr;
    int travel_s = 0;
    double length_m = 0;
    std::vector<std::pair<size_t, double>> shares;  ///< Of lane groups.
  };

  static void foresee(Inflow& inflow, int64_t second, double arrival_rate);

  std::map<std::string, Inflow> inflows_;
  std::vector<Outflow> outflows_;
  std::vector<double> openness_;
};

}  // namespace greenveil

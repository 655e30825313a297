#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "greenveil/control/predictive/group_model.hpp"

namespace greenveil {

/// Tells the neighbours what leaves towards them and what waits here, and reads the same of them.
class PlatoonNews {
 public:
  /// The neighbourhood and the options must outlive it.
  PlatoonNews(const Junction& junction, const std::vector<GroupModel>& models, Neighbourhood& neighbourhood,
              const PredictiveOptions& options);

  /// Call once a second, after the models have advanced. It sets their platoons.
  void update(int64_t second, std::vector<GroupModel>& models);

  /// The share of a group's traffic that finds room on the road ahead.
  [[nodiscard]] double openness(size_t group) const { return openness_[group]; }

  /// To the next signal or from the one before.
  [[nodiscard]] double shortest_link_m() const;

  /// Tells the signals before this one whether it counts on their own plans.
  void ask_for_metering(bool asks);

  /// Whether a next signal counts on this one's.
  [[nodiscard]] bool must_meter() const;

 private:
  struct Inflow {
    ApproachNews* news = nullptr;
    std::vector<size_t> groups;
    double length_m = 0;
  };

  struct Outflow {
    ApproachNews* news = nullptr;
    Feed* feed = nullptr;
    int travel_s = 0;
    double length_m = 0;
    std::vector<std::pair<size_t, double>> shares = {};  ///< Of each group's traffic.
  };

  void send(const Outflow& outflow, int64_t second, const std::vector<GroupModel>& models);
  [[nodiscard]] Platoons foresee(const Inflow& inflow, int64_t second, double rate) const;

  const PredictiveOptions& options_;
  std::map<std::string, Inflow> inflows_;
  std::vector<Outflow> outflows_;
  std::vector<double> openness_;
};

}  // namespace greenveil

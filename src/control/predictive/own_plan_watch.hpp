#pragma once

#include <vector>

#include "greenveil/control/controller.hpp"

namespace greenveil {

/// Tells from the lights whether the own plan is actuated, which the junction does not say.
class OwnPlanWatch {
 public:
  /// The junction must outlive it.
  explicit OwnPlanWatch(const Junction& junction) : junction_(junction), greens_(junction.phases.size()) {}

  /// Call once a second. It stops looking once the own plan has been left, since greens then differ anyway.
  void watch(const Lights& lights, bool own_plan_runs);

  [[nodiscard]] bool actuated() const { return actuated_; }

 private:
  struct Green {
    bool seen_red = false;  ///< So this green was seen from its start.
    double shown_s = 0;
  };

  const Junction& junction_;
  std::vector<Green> greens_;  ///< By phase.
  bool left_ = false;
  bool actuated_ = false;
};

}  // namespace greenveil

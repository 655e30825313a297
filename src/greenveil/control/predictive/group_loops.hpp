#pragma once

#include <span>
#include <vector>

#include "greenveil/control/loops/calls.hpp"
#include "greenveil/control/predictive/group_model.hpp"

namespace greenveil {

/// Joins loops to lane groups: what the loops see goes to the models, and what vehicles answer checks the
/// loops.
class GroupLoops {
 public:
  /// The calls must outlive it.
  GroupLoops(const Junction& junction, const std::vector<GroupModel>& models, Calls& calls);

  /// Call at each tick, after the calls have been made.
  void gather();

  /// Call once a second, after the models have advanced.
  void tell(std::vector<GroupModel>& models);

  /// Answers from lanes whose loops have seen nobody count against those loops.
  void check(size_t group, std::span<const NoisyCount> counts);

 private:
  struct Watched {
    std::vector<std::pair<size_t, double>>
        lanes;              ///< With the share of each one's traffic that is the group's.
    double departures = 0;  ///< Since the models were told.
    bool quiet = true;      ///< Since the last answers.
  };

  std::vector<Calls::Lane>& lanes_;
  std::vector<Watched> groups_;
};

}  // namespace greenveil

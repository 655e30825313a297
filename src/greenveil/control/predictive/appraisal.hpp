#pragma once

#include <vector>

#include "greenveil/control/predictive/group_model.hpp"

namespace greenveil {

/// How well the own plan suits the demand that has been heard.
struct Appraisal {
  double cycle_needed = 1;    ///< Webster's, for demand on the high side of what is believed, over its own.
  double cycle_at_worst = 1;  ///< The same if few are connected, so that each answer stands for many.
  double busy = 0;            ///< The share of the time that the critical lane groups need.
  double slack = 0;           ///< The share of its cycle that no ring needs.
  double left_over = 0;       ///< Places that its greens have lately left queued, in the worst lane group.
};

[[nodiscard]] Appraisal appraise_own_plan(const Junction& junction, const std::vector<GroupModel>& models,
                                          const Penetration& penetration, const PredictiveOptions& options);

}  // namespace greenveil

#pragma once

#include <vector>

#include "greenveil/control/predictive/group_model.hpp"

namespace greenveil {

/// How well the own plan suits the demand that has been heard.
struct Appraisal {
  double cycle_needed = 1;      ///< Webster's, for demand on the high side of what is believed, over its own.
  double busy = 0;              ///< The share of the time that the critical lane groups need.
  double slack = 0;             ///< The share of its cycle that no ring needs.
  double left_over = 0;         ///< Places that its greens have lately left queued, in the worst lane group.
  bool blocking_turns = false;  ///< Turners yield from a shared lane, so its capacity is anybody's guess.
};

[[nodiscard]] Appraisal appraise_own_plan(const Junction& junction, const std::vector<GroupModel>& models);

}  // namespace greenveil

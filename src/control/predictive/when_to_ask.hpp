#pragma once

#include <optional>

#include "greenveil/control/predictive/group_model.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// A lane group is asked again after this long, however few vehicles are expected.
constexpr int kEvidenceLastsS = 20;

/// What a question could change, at one moment.
struct Moment {
  const Junction& junction;
  const Lights& lights;
  const Plan& plan;
  double noise_variance = 0;  ///< Of one cell.
  bool confident = false;
};

/// None unless the lane group's answers could change a decision, or teach the penetration.
[[nodiscard]] std::optional<GroupModel::Question> question_for(const GroupModel& model, const Moment& moment);

}  // namespace greenveil

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/signal/site/present_plan.hpp"

namespace greenveil {

/// One cycle of a signal's plan, with every green as long as it may be.
struct RunningPlan {
  std::vector<PlanStage> stages;
  std::optional<double> offset_s;  ///< A time at which the first stage starts. None if it keeps no cycle.
  bool actuated = false;           ///< Detectors may cut a stage to its least.

  [[nodiscard]] double cycle_s() const;

  /// In each cycle, for the best served of these links.
  [[nodiscard]] double green_s(std::span<const uint16_t> links) const;
};

[[nodiscard]] RunningPlan running_plan_of(const Site& site);

/// Whether both show the same lights at the same times, whichever stage they list first.
[[nodiscard]] bool is_same_plan(const RunningPlan& first, const RunningPlan& second);

[[nodiscard]] Json to_json(const RunningPlan& plan);

/// Throws InputError or Json::exception.
[[nodiscard]] RunningPlan running_plan_from(const Json& json);

}  // namespace greenveil

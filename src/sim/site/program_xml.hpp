#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/rings.hpp"
#include "greenveil/signal/site/present_plan.hpp"

namespace greenveil {

/// A plan of rings, as one SUMO program runs it.
struct RingProgram {
  std::vector<RingPhase> phases;
  std::vector<PlanStage> stages;
  double offset_s = 0;
  bool actuated = false;
  double max_gap_s = 0;
};

[[nodiscard]] RingProgram ring_program_of(const Site& site);

/// A `tlLogic` element. `id` must need no escaping.
[[nodiscard]] std::string program_xml(const std::string& id, const RingProgram& program);

}  // namespace greenveil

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
[[nodiscard]] double max_gap_s(const Site& site);

/// A `tlLogic` element. `id` must need no escaping. It knows nothing of walks: see `present_program_xml`.
[[nodiscard]] std::string program_xml(const std::string& id, const RingProgram& program);

/// A `param` element. Neither part may need escaping.
[[nodiscard]] std::string parameter_xml(const std::string& key, const std::string& value);

}  // namespace greenveil

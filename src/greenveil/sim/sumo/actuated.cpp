#include "greenveil/sim/sumo/actuated.hpp"

#include <libsumo/TrafficLight.h>

#include <algorithm>
#include <memory>

namespace greenveil {

void start_actuated(const Junction& single_ring, double max_gap_s) {
  // SUMO would keep the detectors of an earlier program of the same name.
  std::string name = "greenveil-actuated";
  const auto known = libsumo::TrafficLight::getAllProgramLogics(single_ring.id);
  if (std::ranges::count(known, name, &libsumo::TraCILogic::programID) > 0)
    name += std::to_string(known.size());
  libsumo::TraCILogic logic(name, libsumo::TRAFFICLIGHT_TYPE_ACTUATED, 0);
  const std::string shown = libsumo::TrafficLight::getRedYellowGreenState(single_ring.id);
  const auto add = [&](const std::string& state, double min_s, double max_s) {
    if (state == shown && logic.currentPhaseIndex == 0)
      logic.currentPhaseIndex = static_cast<int>(logic.phases.size());
    logic.phases.push_back(std::make_shared<libsumo::TraCIPhase>(min_s, state, min_s, max_s));
  };
  for (const Phase& phase : single_ring.phases) {
    add(phase.state, phase.min_green_s, phase.max_green_s);
    for (const Step& step : phase.change) add(step.state, step.duration_s, step.duration_s);
  }
  logic.subParameter["max-gap"] = std::to_string(max_gap_s);
  libsumo::TrafficLight::setProgramLogic(single_ring.id, logic);
}

}  // namespace greenveil

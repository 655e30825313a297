#include "greenveil/sim/sumo/own_program.hpp"

#include <libsumo/TrafficLight.h>

namespace greenveil {

using libsumo::TrafficLight;

OwnProgram::OwnProgram(std::string signal)
    : signal_(std::move(signal)), program_(TrafficLight::getProgram(signal_)) {}

bool OwnProgram::resume_if_showing(const std::string& shown) const {
  for (const libsumo::TraCILogic& logic : TrafficLight::getAllProgramLogics(signal_)) {
    if (logic.programID != program_ || logic.phases[logic.currentPhaseIndex]->state != shown) continue;
    TrafficLight::setProgram(signal_, program_);
    return true;
  }
  return false;
}

}  // namespace greenveil

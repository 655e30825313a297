#include "greenveil/sim/sumo/own_program.hpp"

#include <libsumo/TrafficLight.h>

namespace greenveil {

using libsumo::TrafficLight;

OwnProgram::OwnProgram(std::string signal, bool nema)
    : signal_(std::move(signal)), program_(TrafficLight::getProgram(signal_)), nema_(nema) {}

bool OwnProgram::resume_if_showing(const std::string& shown) const {
  if (nema_) {
    // It tells its rings' state only while it has the signal. No time passes meanwhile.
    TrafficLight::setProgram(signal_, program_);
    if (TrafficLight::getRedYellowGreenState(signal_) == shown) return true;
    TrafficLight::setRedYellowGreenState(signal_, shown);
    return false;
  }
  for (const libsumo::TraCILogic& logic : TrafficLight::getAllProgramLogics(signal_)) {
    if (logic.programID != program_ || logic.phases[logic.currentPhaseIndex]->state != shown) continue;
    TrafficLight::setProgram(signal_, program_);
    return true;
  }
  return false;
}

}  // namespace greenveil

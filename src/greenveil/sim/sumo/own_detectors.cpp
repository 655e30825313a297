#include "greenveil/sim/sumo/own_detectors.hpp"

#include <libsumo/InductionLoop.h>
#include <libsumo/LaneArea.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>
#include <set>

namespace greenveil {

std::vector<OwnDetector> read_own_detectors(const std::string& signal) {
  using libsumo::InductionLoop;
  using libsumo::LaneArea;
  const std::string program = libsumo::TrafficLight::getProgram(signal);
  std::set<std::string> named;
  for (const libsumo::TraCILogic& logic : libsumo::TrafficLight::getAllProgramLogics(signal)) {
    if (logic.programID != program) continue;
    if (logic.type == libsumo::TRAFFICLIGHT_TYPE_STATIC) return {};
    for (const auto& parameter : logic.subParameter) named.insert(parameter.second);
  }
  const std::string made = signal + "_" + program + "_";
  const auto is_own = [&](const std::string& id) {
    return id.starts_with(made) || id.starts_with("TLS" + made) || named.contains(id);
  };
  std::vector<OwnDetector> detectors;
  for (const std::string& id : InductionLoop::getIDList()) {
    if (is_own(id)) detectors.push_back({id, InductionLoop::getLaneID(id), InductionLoop::getPosition(id)});
  }
  for (const std::string& id : LaneArea::getIDList()) {
    if (is_own(id))
      detectors.push_back({id, LaneArea::getLaneID(id), LaneArea::getPosition(id), LaneArea::getLength(id)});
  }
  return detectors;
}

}  // namespace greenveil

#include "greenveil/sim/road_signal.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include "greenveil/control/registry.hpp"
#include "greenveil/sim/sumo/actuated.hpp"

namespace greenveil {

RoadSignal::RoadSignal(const Program& program, size_t number, const RunSettings& settings)
    : number_(number), tick_s_(libsumo::Simulation::getDeltaT()), meter_(number) {
  if (settings.controller == kActuated && !program.nema) {
    junction_ = single_ring_from(program, settings.timing);
    start_actuated(junction_, settings.max_gap_s);
    return;
  }
  junction_ = junction_from(program, settings.timing);
  const ControllerKind* kind = find_controller(settings.controller);
  if (kind == nullptr) {
    junction_.notes.clear();
    if (settings.controller == kActuated)
      junction_.notes.emplace_back("its NEMA program is already actuated, and runs on");
    return;
  }
  ControlSettings control = settings.control;
  control.mechanism = mechanism_of(settings).value();
  rules_ = rules_for(junction_, tick_s_, settings.max_wait_s);
  controller_ = kind->make(junction_, control, Random(settings.seed, "controller of " + junction_.id));
}

void RoadSignal::tick(double now_s, bool scored, const Fleet& fleet, Aggregator& aggregator) {
  if (!loop_) {
    shown_ = libsumo::TrafficLight::getRedYellowGreenState(junction_.id);
    // With traffic about, a change that the program has begun is left to finish.
    if (controller_ &&
        (Sequencer::can_start_from(junction_, shown_) || libsumo::Vehicle::getIDCount() == 0)) {
      loop_.emplace(junction_, rules_, *controller_, tick_s_, now_s, shown_);
      shown_.clear();
    }
  }
  if (loop_) {
    const Lights& lights = loop_->tick(
        now_s, [&](const Query& query) { return aggregator.hold_round(query, fleet, number_, now_s); });
    // A timetable of programs in the scenario can take the signal back at any step.
    if (lights.state != shown_ || libsumo::TrafficLight::getProgram(junction_.id) != "online") {
      libsumo::TrafficLight::setRedYellowGreenState(junction_.id, shown_ = lights.state);
    }
  }
  if (scored) meter_.observe(shown_, fleet, now_s);
}

}  // namespace greenveil

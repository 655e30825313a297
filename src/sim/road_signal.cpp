#include "greenveil/sim/road_signal.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include <algorithm>

#include "greenveil/control/loops/loops_controller.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/sim/sumo/actuated.hpp"

namespace greenveil {

RoadSignal::RoadSignal(const Program& program, size_t number, const RunSettings& settings,
                       Neighbourhood& neighbourhood, const LaneFeeders& feeders)
    : number_(number), tick_s_(libsumo::Simulation::getDeltaT()), meter_(number) {
  if (settings.controller == kActuated && !program.nema) {
    junction_ = single_ring_from(program, settings.timing);
    start_actuated(junction_, settings.max_gap_s);
    return;
  }
  junction_ = junction_from(program, settings.timing);
  const ControllerKind* kind = find_controller(settings.controller);
  if (kind == nullptr && settings.controller == kLoops) {
    const LoopsOptions options;
    rules_ = rules_for(junction_, tick_s_, settings.max_wait_s);
    controller_ = make_loops_controller(junction_, options, rules_.max_wait_s);
    detectors_.emplace(stop_line_loops(junction_), options.loop_length_m, feeders);
    return;
  }
  if (kind == nullptr) {
    junction_.notes.clear();
    if (settings.controller == kActuated)
      junction_.notes.emplace_back("its NEMA program is already actuated, and runs on");
    return;
  }
  ControlSettings control = settings.control;
  control.mechanism = mechanism_of(settings).value();
  rules_ = rules_for(junction_, tick_s_, settings.max_wait_s);
  controller_ =
      kind->make({junction_, control, neighbourhood, Random(settings.seed, "controller of " + junction_.id)});
  // No plan can copy a program that follows detectors, so that runs until there is something to go on.
  waits_for_a_vehicle_ = !program.offset_s && junction_.notes.empty() && settings.timing == TimingOverrides{};
}

bool RoadSignal::may_take_over(const Fleet& fleet) const {
  const auto connected = [](const Visit* visit) { return visit->vehicle->connected; };
  if (waits_for_a_vehicle_ && std::ranges::none_of(fleet.visits(number_), connected)) return false;
  // With traffic about, a change that the program has begun is left to finish.
  return Sequencer::can_start_from(junction_, shown_) || libsumo::Vehicle::getIDCount() == 0;
}

void RoadSignal::tick(double now_s, bool scored, const Fleet& fleet, Aggregator& aggregator) {
  const bool traced = trace_ && trace_->covers(now_s);
  if (!loop_) {
    shown_ = libsumo::TrafficLight::getRedYellowGreenState(junction_.id);
    if (controller_ && may_take_over(fleet)) {
      loop_.emplace(junction_, rules_, *controller_, tick_s_, now_s, shown_);
      shown_.clear();
    }
  }
  if (loop_) {
    if (detectors_) controller_->sense(detectors_->read());
    const Lights& lights = loop_->tick(now_s, [&](const Query& query) {
      std::optional<Release> release = aggregator.hold_round(query, fleet, number_, now_s);
      if (traced && release) trace_->observe(now_s, query, *release);
      return release;
    });
    // A timetable of programs in the scenario can take the signal back at any step.
    if (lights.state != shown_ || libsumo::TrafficLight::getProgram(junction_.id) != "online") {
      libsumo::TrafficLight::setRedYellowGreenState(junction_.id, shown_ = lights.state);
    }
  }
  if (traced) trace_->observe(now_s, shown_, controller_.get(), fleet);
  if (scored) meter_.observe(shown_, fleet, now_s);
}

}  // namespace greenveil

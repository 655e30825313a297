#include "greenveil/sim/road_signal.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include <algorithm>

#include "greenveil/control/loops/loops_controller.hpp"
#include "greenveil/control/loops/options.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/signal/longest_wait.hpp"
#include "greenveil/signal/rings.hpp"
#include "greenveil/sim/sumo/actuated.hpp"

namespace greenveil {
namespace {

/// A program that is actuated in name alone has no green that can vary.
bool follows_detectors(const Program& program) {
  const auto varies = [](const ProgramPhase& line) { return line.min_s < line.max_s; };
  return !program.offset_s && std::ranges::any_of(program.phases, varies);
}

bool states_walks(const Program& program) {
  return program.parameters.contains(kRingsParameter) && std::ranges::any_of(program.links, &Link::crossing);
}

}  // namespace

RoadSignal::RoadSignal(const Program& program, size_t number, const RunSettings& settings,
                       Neighbourhood& neighbourhood, const LaneFeeders& feeders, DecisionLog log,
                       const std::optional<SurveyedTraffic>& survey)
    : number_(number), tick_s_(libsumo::Simulation::getDeltaT()), meter_(number) {
  if (settings.controller == kActuated && !program.nema && !states_walks(program)) {
    junction_ = single_ring_from(program, settings.timing);
    start_actuated(junction_, settings.max_gap_s);
    return;
  }
  junction_ = junction_from(program, settings.timing);
  const ControllerKind* kind = find_controller(settings.controller);
  if (kind == nullptr && settings.controller != kLoops) {
    junction_.notes.clear();
    if (settings.controller == kActuated)
      junction_.notes.emplace_back(program.nema
                                       ? "its NEMA program is already actuated, and runs on"
                                       : "SUMO's actuation cannot time its walks, so its own plan runs on");
    return;
  }
  keep_waits_within(settings.max_wait_s, follows_detectors(program), junction_);
  right_of_way_.emplace(junction_, settings.control, settings.max_wait_s, log);
  buttons_.emplace(junction_.id);
  rules_ = rules_for(junction_, tick_s_, settings.max_wait_s);
  lay_loops(kind == nullptr ? Detectors::kStopLine : settings.detectors, feeders);
  ControllerSetup setup{junction_,      settings.control,
                        neighbourhood,  Random(settings.seed, "controller of " + junction_.id),
                        loops_.loops(), rules_.max_wait_s,
                        std::move(log), survey};
  setup.settings.mechanism = mechanism_of(settings).value_or(Mechanism::kExact);
  if (junction_.notes.empty() && settings.timing == TimingOverrides{})
    own_program_.emplace(junction_.id, program.nema);
  setup.own_plan_actuated = own_program_ && follows_detectors(program);
  controller_ = kind == nullptr ? make_loops_controller(setup) : kind->make(std::move(setup));
}

void RoadSignal::lay_loops(Detectors detectors, const LaneFeeders& feeders) {
  const std::vector<Loop> wanted = stop_line_loops(junction_, LoopsOptions().loop_length_m);
  if (detectors == Detectors::kStopLine) loops_.lay(wanted, feeders);
  if (detectors == Detectors::kOwn) loops_.adopt(junction_.id, wanted, feeders);
}

void RoadSignal::hear(const PublicVehicles::Message& message, double now_s) {
  if (!right_of_way_) return;
  if (message.cancels) {
    right_of_way_->desk().cancel(message.request.vehicle, now_s);
  } else {
    right_of_way_->desk().file(message.request, now_s);
  }
}

void RoadSignal::choose_who_runs_it() {
  const bool defers = own_program_ && controller_->defers() && !right_of_way_->needs_the_signal();
  if (in_control_) {
    in_control_ = !(defers && loop_->may_hand_over() && own_program_->resume_if_showing(shown_));
  } else if (!defers) {
    // With traffic about, a change that the program has begun is left to finish.
    in_control_ =
        Sequencer::can_start_from(junction_, shown_) || (!loop_ && libsumo::Vehicle::getIDCount() == 0);
    if (in_control_ && loop_) in_control_ = shown_ == watched_;
  }
}

void RoadSignal::tick(double now_s, bool scored, const Fleet& fleet, Aggregator& aggregator) {
  const bool traced = trace_ && trace_->covers(now_s);
  const SignalLoop::HoldRound hold_round = [&](const Query& query) {
    std::optional<Release> release = aggregator.hold_round(query, fleet, number_, now_s);
    if (traced && release) trace_->observe(now_s, query, *release);
    return release;
  };
  if (!in_control_) shown_ = libsumo::TrafficLight::getRedYellowGreenState(junction_.id);
  if (controller_) {
    choose_who_runs_it();
    if (!loop_ && (in_control_ || controller_->defers()))
      loop_.emplace(junction_, rules_, *controller_, tick_s_, now_s, shown_).give_way_to(*right_of_way_);
    for (const size_t link : loop_ ? buttons_->pressed() : std::vector<size_t>()) loop_->press(link);
    if (!loops_.loops().empty()) controller_->sense(loops_.read());
  }
  if (in_control_) {
    const Lights& lights = loop_->tick(now_s, hold_round);
    // A timetable of programs in the scenario can take the signal back at any step.
    if (lights.state != shown_ || libsumo::TrafficLight::getProgram(junction_.id) != "online") {
      libsumo::TrafficLight::setRedYellowGreenState(junction_.id, shown_ = lights.state);
    }
  } else if (loop_) {
    loop_->watch(now_s, watched_ = shown_, hold_round);
  }
  if (traced) trace_->observe(now_s, shown_, controller_.get(), fleet);
  if (scored) meter_.observe(shown_, fleet, now_s);
}

}  // namespace greenveil

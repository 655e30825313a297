#pragma once

#include <memory>
#include <optional>

#include "greenveil/control/priority/right_of_way.hpp"
#include "greenveil/control/signal_loop.hpp"
#include "greenveil/sim/aggregator.hpp"
#include "greenveil/sim/loop_bank.hpp"
#include "greenveil/sim/public_vehicles.hpp"
#include "greenveil/sim/push_buttons.hpp"
#include "greenveil/sim/residual_meter.hpp"
#include "greenveil/sim/signal_trace.hpp"
#include "greenveil/sim/sumo/own_program.hpp"

namespace greenveil {

/// One controllable signal in the simulation, run by the chosen controller or by SUMO.
class RoadSignal {
 public:
  /// `number` is its place among the fleet's signals. Throws Uncontrollable.
  RoadSignal(const Program& program, size_t number, const RunSettings& settings, Neighbourhood& neighbourhood,
             const LaneFeeders& feeders, DecisionLog log, const std::optional<SurveyedTraffic>& survey = {});
  RoadSignal(const RoadSignal&) = delete;
  RoadSignal& operator=(const RoadSignal&) = delete;

  /// Under a baseline, nobody listens.
  void hear(const PublicVehicles::Message& message, double now_s);

  /// Call before every step.
  void tick(double now_s, bool scored, const Fleet& fleet, Aggregator& aggregator);

  void start_trace(double start_s) { trace_.emplace(junction_, number_, start_s); }

  [[nodiscard]] const std::optional<SignalTrace>& trace() const { return trace_; }
  [[nodiscard]] const Junction& junction() const { return junction_; }
  [[nodiscard]] const ResidualMeter& meter() const { return meter_; }

 private:
  void lay_loops(Detectors detectors, const LaneFeeders& feeders);
  void choose_who_runs_it();

  Junction junction_;
  size_t number_;
  double tick_s_;
  std::optional<OwnProgram> own_program_;  ///< None if it does not keep the limits that the run has.
  bool in_control_ = false;
  SafetyRules rules_;
  std::unique_ptr<Controller> controller_;
  std::optional<RightOfWay> right_of_way_;
  std::optional<PushButtons> buttons_;
  LoopBank loops_;
  std::optional<SignalLoop> loop_;
  std::string shown_;
  std::string watched_;  ///< What the loop last saw the own program show.
  ResidualMeter meter_;
  std::optional<SignalTrace> trace_;
};

}  // namespace greenveil

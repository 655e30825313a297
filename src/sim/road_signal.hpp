#pragma once

#include <memory>
#include <optional>

#include "greenveil/control/signal_loop.hpp"
#include "greenveil/sim/aggregator.hpp"
#include "greenveil/sim/residual_meter.hpp"

namespace greenveil {

/// One controllable signal in the simulation, run by the chosen controller or by SUMO.
class RoadSignal {
 public:
  /// `number` is its place among the fleet's signals. Throws Uncontrollable.
  RoadSignal(const Program& program, size_t number, const RunSettings& settings);
  RoadSignal(const RoadSignal&) = delete;
  RoadSignal& operator=(const RoadSignal&) = delete;

  /// Call before every step.
  void tick(double now_s, bool scored, const Fleet& fleet, Aggregator& aggregator);

  [[nodiscard]] const Junction& junction() const { return junction_; }
  [[nodiscard]] const ResidualMeter& meter() const { return meter_; }

 private:
  Junction junction_;
  size_t number_;
  double tick_s_;
  SafetyRules rules_;
  std::unique_ptr<Controller> controller_;
  std::optional<SignalLoop> loop_;
  std::string shown_;
  ResidualMeter meter_;
};

}  // namespace greenveil

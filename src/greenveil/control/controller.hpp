#pragma once

#include <optional>
#include <span>

#include "greenveil/control/decision.hpp"
#include "greenveil/control/loop.hpp"
#include "greenveil/control/neighbourhood.hpp"
#include "greenveil/control/settings.hpp"
#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/release.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"
#include "greenveil/signal/safety_rules.hpp"
#include "greenveil/signal/surveyed_traffic.hpp"

namespace greenveil {

/// From a question to its release.
constexpr double kRoundS = 1;

/// What a controller is made from. The junction and the neighbourhood outlive it.
struct ControllerSetup {
  const Junction& junction;
  ControlSettings settings;
  Neighbourhood& neighbourhood;
  Random random;
  std::vector<Loop> loops = {};          ///< Those that it may read.
  double max_wait_s = kDefaultMaxWaitS;  ///< The sequencer's.
  DecisionLog log = {};
  std::optional<SurveyedTraffic> survey = {};
  bool own_plan_actuated = false;  ///< While it defers, the signal's own detectors time the greens.
};

/// Times one signal from released sums, loops and the lights, and nothing else.
class Controller {
 public:
  virtual ~Controller() = default;

  /// Called at each tick at which no round is open.
  [[nodiscard]] virtual std::optional<Query> ask(const Lights& lights) = 0;

  /// The outcome of the last question: none if the round was aborted, or had too few vehicles for its
  /// mechanism. An empty zone gives sums of exactly zero over no vehicles.
  virtual void hear(const std::optional<Release>& release, const Lights& lights) = 0;

  /// Called before `decide`, where the signal has loops: a reading for each of its setup's.
  virtual void sense(std::span<const LoopReading> /*readings*/) {}

  /// Called at each tick. With no new plan the lights keep the old one.
  [[nodiscard]] virtual std::optional<Plan> decide(const Lights& lights) = 0;

  /// Whether the signal's own program had better run, where the signal can do that by itself. The controller
  /// then goes on asking and deciding, on that program's lights, and its plans are not followed.
  [[nodiscard]] virtual bool defers() const { return false; }

  /// While it defers to an actuated program: what to do instead, when priority takes the signal from that.
  /// With none, the own plan's greens run in full.
  [[nodiscard]] virtual std::optional<Plan> stand_in(const Lights& /*lights*/) { return std::nullopt; }

  /// Its estimate over the whole signal, unconnected vehicles included, for reports.
  [[nodiscard]] virtual std::optional<double> queued_vehicles() const { return std::nullopt; }
};

}  // namespace greenveil

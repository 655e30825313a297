#pragma once

#include <optional>

#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/release.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// Times one signal from released sums and the lights, and nothing else.
class Controller {
 public:
  virtual ~Controller() = default;

  /// Called at each tick at which no round is open.
  [[nodiscard]] virtual std::optional<Query> ask(const Lights& lights) = 0;

  /// The outcome of the last question: none if no vehicle was there or the round was aborted.
  virtual void hear(const std::optional<Release>& release, const Lights& lights) = 0;

  /// Called at each tick. With no new plan the lights keep the old one.
  [[nodiscard]] virtual std::optional<Plan> decide(const Lights& lights) = 0;
};

}  // namespace greenveil

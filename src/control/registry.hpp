#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "greenveil/control/controller.hpp"
#include "greenveil/control/settings.hpp"
#include "greenveil/privacy/random.hpp"
#include "greenveil/signal/junction.hpp"

namespace greenveil {

struct ControllerKind {
  /// The junction outlives the controller.
  using Factory = std::function<std::unique_ptr<Controller>(const Junction&, const ControlSettings&, Random)>;

  std::string name;
  Mechanism default_mechanism;
  Factory make;
};

[[nodiscard]] const std::vector<ControllerKind>& controller_kinds();

/// Null if there is none of that name.
[[nodiscard]] const ControllerKind* find_controller(const std::string& name);

}  // namespace greenveil

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "greenveil/control/controller.hpp"

namespace greenveil {

struct ControllerKind {
  using Factory = std::function<std::unique_ptr<Controller>(ControllerSetup)>;

  std::string name;
  Mechanism default_mechanism;
  Factory make;
};

[[nodiscard]] const std::vector<ControllerKind>& controller_kinds();

/// Null if there is none of that name.
[[nodiscard]] const ControllerKind* find_controller(const std::string& name);

}  // namespace greenveil

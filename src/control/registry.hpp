#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "greenveil/control/controller.hpp"

namespace greenveil {

/// The baselines that SUMO runs by itself.
constexpr std::string_view kAsIs = "as-is";
constexpr std::string_view kActuated = "actuated";

struct ControllerKind {
  using Factory = std::function<std::unique_ptr<Controller>(ControllerSetup)>;

  std::string name;
  Mechanism default_mechanism;
  Factory make;
};

[[nodiscard]] const std::vector<ControllerKind>& controller_kinds();

/// Makes a controller of your own known by its name. Call it before any run. Throws InputError if the name is
/// taken.
void register_controller(ControllerKind kind);

/// Null if there is none of that name.
[[nodiscard]] const ControllerKind* find_controller(const std::string& name);

}  // namespace greenveil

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

/// The baseline that runs on our sequencer, and asks vehicles nothing.
constexpr std::string_view kLoops = "loops";

struct ControllerKind {
  using Factory = std::function<std::unique_ptr<Controller>(ControllerSetup)>;

  std::string name;
  Mechanism default_mechanism;
  Factory make;
  bool one_hot = true;  ///< Whether each vehicle's answer is a single 1 or nothing, as `two-server` needs.
};

[[nodiscard]] const std::vector<ControllerKind>& controller_kinds();

/// Makes a controller of your own known by its name. Call it before any run. Throws InputError if the name is
/// taken.
void register_controller(ControllerKind kind);

/// Throws InputError if the mechanism cannot carry the controller's questions.
void require_mechanism_fits(const ControllerKind& kind, Mechanism mechanism);

/// Null if there is none of that name.
[[nodiscard]] const ControllerKind* find_controller(const std::string& name);

}  // namespace greenveil

#pragma once

#include <memory>

#include "greenveil/control/controller.hpp"

namespace greenveil {

/// Actuation as a good cabinet does it, from loops alone: a green lasts while its lanes are leaving, a phase
/// with no call is skipped, and with no other call the green rests.
[[nodiscard]] std::unique_ptr<Controller> make_loops_controller(const ControllerSetup& setup);

}  // namespace greenveil

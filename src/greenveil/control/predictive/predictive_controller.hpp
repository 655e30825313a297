#pragma once

#include <memory>

#include "greenveil/control/controller.hpp"

namespace greenveil {

/// Asks few vehicles, late and once; tracks every queue as a probability distribution; and looks ahead before
/// it ends a green or skips a phase. With little to go on it slides towards the junction's own plan.
[[nodiscard]] std::unique_ptr<Controller> make_predictive_controller(ControllerSetup setup);

}  // namespace greenveil

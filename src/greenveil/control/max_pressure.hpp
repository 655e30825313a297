#pragma once

#include <memory>

#include "greenveil/control/controller.hpp"

namespace greenveil {

/// A baseline: counts connected vehicles every other second, and serves the phases whose queues most exceed
/// those downstream of them.
[[nodiscard]] std::unique_ptr<Controller> make_max_pressure_controller(ControllerSetup setup);

}  // namespace greenveil

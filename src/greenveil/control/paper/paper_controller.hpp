#pragma once

#include <memory>

#include "greenveil/control/controller.hpp"

// The controllers of Tan and Yang (2023). At every barrier they ask for three sums on each stream, estimate
// arrival rates, and time the cycle ahead. Both throw InputError if the cycle limits cannot hold.

namespace greenveil {

/// P1: takes the sums as true.
[[nodiscard]] std::unique_ptr<Controller> make_deterministic_controller(ControllerSetup setup);

/// P2: plans for many rates that the noise could hide.
[[nodiscard]] std::unique_ptr<Controller> make_stochastic_controller(ControllerSetup setup);

}  // namespace greenveil

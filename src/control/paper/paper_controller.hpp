#pragma once

#include <memory>

#include "greenveil/control/controller.hpp"
#include "greenveil/control/settings.hpp"
#include "greenveil/privacy/random.hpp"
#include "greenveil/signal/junction.hpp"

// The controllers of Tan and Yang (2023). At every barrier they ask for three sums on each stream, estimate
// arrival rates, and time the cycle ahead. Both throw InputError if the cycle limits cannot hold.

namespace greenveil {

/// P1: takes the sums as true.
[[nodiscard]] std::unique_ptr<Controller> make_deterministic_controller(const Junction& junction,
                                                                        const ControlSettings& settings,
                                                                        Random random);

/// P2: plans for many rates that the noise could hide.
[[nodiscard]] std::unique_ptr<Controller> make_stochastic_controller(const Junction& junction,
                                                                     const ControlSettings& settings,
                                                                     Random random);

}  // namespace greenveil

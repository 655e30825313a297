#pragma once

#include <memory>

#include "greenveil/control/controller.hpp"
#include "greenveil/control/loops/options.hpp"

namespace greenveil {

/// Actuation as a good cabinet does it, from stop-line loops alone: a green lasts while its lanes are
/// leaving, a phase with no call is skipped, and with no other call the green rests. The junction must
/// outlive it.
[[nodiscard]] std::unique_ptr<Controller> make_loops_controller(const Junction& junction,
                                                                const LoopsOptions& options,
                                                                double max_wait_s);

}  // namespace greenveil

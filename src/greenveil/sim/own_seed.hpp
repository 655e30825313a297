#pragma once

#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// For a run whose user named no seed: takes the configuration's, if it has one, or a fresh one if it asks
/// for `random`. Throws InputError if the configuration cannot be read.
void take_own_seed(RunSettings& settings);

}  // namespace greenveil

#pragma once

#include <string>

#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/lights.hpp"

namespace greenveil {

/// Brings `lights` up to date with a state that something else shows. In each ring, the phase that accounts
/// for most of the greens shown, and for no others, is taken to be green.
void read_lights(const Junction& junction, const std::string& shown, double now_s, Lights& lights);

}  // namespace greenveil

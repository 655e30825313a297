#pragma once

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// Turns a single ring of stages into two rings, or returns it as it is.
///
/// A barrier is a change that stops everything. Between two barriers the links must fall into two sets that
/// share no lane, and whose foes meet only in ways that the program already shows.
[[nodiscard]] Junction split_into_rings(const Junction& single_ring);

}  // namespace greenveil

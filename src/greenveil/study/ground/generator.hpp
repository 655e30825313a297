#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// A made-up junction, corridor or grid, with half an hour of traffic and a plan that was timed for it.
struct Generated {
  std::string name;  ///< Its number and its kind, fit for a file name.
  std::vector<Site> sites;
};

/// The same for the same seed and number. Every 48 numbers in a row hold each kind, under both a fixed and an
/// actuated plan; the seed draws the lanes, the turns and the volumes.
[[nodiscard]] Generated generate_scenario(uint64_t seed, size_t number);

}  // namespace greenveil

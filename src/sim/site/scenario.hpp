#pragma once

#include <filesystem>
#include <vector>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Writes scenario.sumocfg, with its network and demand, into `folder`, and returns its path.
/// `seed` draws everyone but the cars, which SUMO draws from its own.
/// Throws InputError if the sites do not fit together or give no volumes.
std::filesystem::path write_scenario(const std::vector<Site>& sites, const std::filesystem::path& folder,
                                     uint64_t seed = 1);

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <vector>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// The route file of everyone but the cars, where there is anyone.
constexpr const char* kOthersFileName = "scenario.others.rou.xml";

/// Writes scenario.sumocfg, with its network and demand, into `folder`, and returns its path.
/// `seed` draws everyone but the cars, which SUMO draws from its own.
/// Throws InputError if the sites do not fit together or give no volumes.
std::filesystem::path write_scenario(const std::vector<Site>& sites, const std::filesystem::path& folder,
                                     uint64_t seed = 1);

/// What of a junction file's demand is left out. None for any other scenario.
[[nodiscard]] std::vector<std::string> notes_on_sites(const std::string& scenario);

}  // namespace greenveil

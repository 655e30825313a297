#pragma once

#include <filesystem>

#include "greenveil/sim/site/corridor.hpp"

namespace greenveil {

/// Builds the SUMO network, with each site's present plan, in the sites' own coordinates.
void write_network(const Corridor& corridor, const std::filesystem::path& file);

}  // namespace greenveil

#pragma once

#include <map>
#include <string>
#include <vector>

#include "greenveil/signal/site/site_map.hpp"

namespace greenveil {

/// What route guidance calls each way over a stop line, by the edges before and after it.
using Turns = std::map<std::pair<std::string, std::string>, Turn>;

struct SignalMaps {
  std::vector<SiteMap> maps;
  Turns turns;
};

/// The geometry that an authority would publish for these signals of the loaded simulation, in their order:
/// one approach for each edge that ends at a stop line.
[[nodiscard]] SignalMaps read_signal_maps(const std::vector<std::string>& signals, double zone_m);

}  // namespace greenveil

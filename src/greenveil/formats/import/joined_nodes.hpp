#pragma once

#include <map>
#include <string>
#include <vector>

#include "greenveil/formats/import/source.hpp"

namespace greenveil {

/// One junction for neighbouring nodes that have the same phases. Its legs are their outer roads, and its
/// movements the paths through them, each with the phases of its first stop line. Throws InputError, saying
/// why, where that gives no valid junction.
[[nodiscard]] Imported join_nodes(const std::string& id, std::vector<Imported> nodes);

/// Points each leg at the junction that its neighbour has become part of. `new_ids` has every former id.
void rename_neighbours(std::vector<Imported>& junctions, const std::map<std::string, std::string>& new_ids);

}  // namespace greenveil

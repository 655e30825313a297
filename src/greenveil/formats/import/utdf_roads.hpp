#pragma once

#include <vector>

#include "greenveil/formats/import/utdf_layout.hpp"

namespace greenveil {

/// Turns each leg's far node into the junction among these that its road leads to, or into nothing, and
/// places by the links any junction that [Nodes] does not. Throws InputError unless they are all joined.
void join_by_roads(const UtdfFile& file, UtdfUnits units, std::vector<Imported>& junctions);

}  // namespace greenveil

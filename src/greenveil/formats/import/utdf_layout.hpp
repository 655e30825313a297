#pragma once

#include <map>

#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/source.hpp"
#include "greenveil/formats/import/utdf_file.hpp"

namespace greenveil {

struct UtdfUnits {
  double metres = 1;
  double kmh = 1;
};

/// In metres, if [Nodes] has it.
[[nodiscard]] std::optional<Point> position_of(const UtdfFile& file, const std::string& node,
                                               UtdfUnits units);

/// Reads the legs, lanes, bays, volumes and phase numbers of the node that is the site's id. Each leg's
/// `neighbour` is the node at its far end, of whatever kind. `counted_vph` overrules the volumes of [Lanes].
void read_utdf_layout(const UtdfFile& file, UtdfUnits units, const std::map<Label, double>& counted_vph,
                      Imported& imported);

}  // namespace greenveil

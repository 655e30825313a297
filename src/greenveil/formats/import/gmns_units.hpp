#pragma once

#include "greenveil/formats/import/gmns_geometry.hpp"
#include "greenveil/formats/import/source.hpp"

namespace greenveil {

/// What one of a GMNS folder's lengths and speeds is worth.
struct GmnsUnits {
  double metres = 1;
  double kmh = 1;
};

/// From the options, or else config.csv, unless the distances between the nodes of `links` show that to be
/// wrong. Whatever is not simply as stated gets a remark. Throws InputError.
[[nodiscard]] GmnsUnits gmns_units_of(const GmnsFolder& folder, const GmnsGeometry& geometry,
                                      const std::vector<const Row*>& links, const ImportOptions& options,
                                      Remarks& remarks);

}  // namespace greenveil

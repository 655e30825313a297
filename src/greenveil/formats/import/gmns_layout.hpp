#pragma once

#include "greenveil/formats/import/gmns_table.hpp"
#include "greenveil/formats/import/source.hpp"

namespace greenveil {

/// Reads the legs and motor-vehicle movements of the node that is the site's id. Returns the place among the
/// site's movements of each mvmt_id that it kept.
std::map<std::string, size_t> read_gmns_layout(const GmnsFolder& folder, const ImportOptions& options,
                                               Imported& imported);

}  // namespace greenveil

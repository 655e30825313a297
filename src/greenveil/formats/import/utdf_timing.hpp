#pragma once

#include "greenveil/formats/import/source.hpp"
#include "greenveil/formats/import/utdf_file.hpp"

namespace greenveil {

/// Reads the phases, splits and offset of the node `controller` into the site.
void read_utdf_timing(const UtdfFile& file, const std::string& controller, Imported& imported);

}  // namespace greenveil

#pragma once

#include <memory>

#include "greenveil/formats/import/source.hpp"
#include "greenveil/formats/import/utdf_folder.hpp"
#include "greenveil/formats/table.hpp"

namespace greenveil {

/// Synchro's combined UTDF file, version 8. Several ids give a corridor.
[[nodiscard]] std::unique_ptr<Source> open_utdf(Table table);

/// The same from separate files. `name` is for messages.
[[nodiscard]] std::unique_ptr<Source> open_utdf(std::string name, SeparateUtdf files);

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/formats/table.hpp"

namespace greenveil {

/// UTDF as older Synchro writes it: LAYOUT, LANES, PHASING, TIMING and VOLUME, each in a file of its own.
struct SeparateUtdf {
  std::vector<Table> tables;  ///< Each is named by its path.
  std::optional<std::filesystem::path> volumes;
};

/// The set in the folder `path`, or the one that the file `path` belongs to. Files are known by their
/// headers. None if it is no such set. Throws InputError if two files could play one part.
[[nodiscard]] std::optional<SeparateUtdf> find_separate_utdf(const std::filesystem::path& path,
                                                             const std::string& code_page);

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <vector>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// As `read_sites`, but with no pedestrian calls and so no crossings: in the field, walks are the cabinet's
/// to give. Adds the id of each junction that had calls to `dropped`, if that is given.
[[nodiscard]] std::vector<Site> read_field_sites(const std::filesystem::path& path,
                                                 std::vector<std::string>* dropped = nullptr);

}  // namespace greenveil

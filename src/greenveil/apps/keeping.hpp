#pragma once

#include <filesystem>
#include <string_view>

namespace greenveil {

/// For a file that may hold what cannot be made again, such as an engineer's edits: one that differs is kept
/// beside the new one, and named on standard error.
void replace_keeping_a_copy(const std::filesystem::path& file, std::string_view content);

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <optional>

// Whether a control centre may have left commands in its cabinet. It is kept in the key folder, for whoever
// clears up after a run that was killed.

namespace greenveil {

/// None if it has never been recorded, or cannot be read.
[[nodiscard]] std::optional<bool> read_control_record(const std::filesystem::path& keys);

/// If it cannot be written, that is logged and no older record is left to mislead.
void write_control_record(const std::filesystem::path& keys, bool in_control);

}  // namespace greenveil

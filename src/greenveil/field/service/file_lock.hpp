#pragma once

#include <filesystem>
#include <optional>

#include "greenveil/base/descriptor.hpp"

namespace greenveil {

/// Held until the descriptor is closed or the process ends. None if another has it. Throws InputError if
/// FILE.lock cannot be opened.
[[nodiscard]] std::optional<Descriptor> try_lock_beside(const std::filesystem::path& file);

}  // namespace greenveil

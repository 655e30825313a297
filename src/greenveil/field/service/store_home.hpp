#pragma once

#include "greenveil/field/service/database.hpp"

// A store with shares of a survey records where it lives, in a table `store_home`. A copy that ran beside it
// would release the same reports a second time.

namespace greenveil {

constexpr const char* kCopiedStore =
    "it holds a survey's shares, but was made on another machine or under another name; give a second "
    "instance a "
    "new store, or pass --store-moved if the original will never run again";

/// Whether `file` is on the machine and at the path that it last recorded.
[[nodiscard]] bool is_at_home(Database& database, const std::filesystem::path& file);

void record_home(Database& database, const std::filesystem::path& file);

}  // namespace greenveil

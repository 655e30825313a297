#pragma once

#include <filesystem>

#include "greenveil/field/release_filter.hpp"

namespace greenveil {

/// Prints the latest survey that began within the filter's times. Throws if there is none, or if it is
/// unfinished and `partial` is not given.
void show_survey(const std::filesystem::path& store, const ReleaseFilter& filter, bool partial);

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace greenveil {

/// Runs a program from the PATH, with no shell, and writes all it prints to `log`.
/// Throws std::runtime_error, with that output, if it cannot start or fails.
void run_tool(const std::vector<std::string>& command, const std::filesystem::path& log);

}  // namespace greenveil

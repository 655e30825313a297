#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>

namespace greenveil {

using Json = nlohmann::ordered_json;

constexpr int kMaxJsonDepth = 32;
constexpr size_t kMaxJsonKeys = 10000;

/// Reads a user's JSON file. Throws InputError naming the file and place; repeated keys are refused.
[[nodiscard]] Json read_json(const std::filesystem::path& path);

/// Parses a message, within the same limits. Throws InputError, which never quotes a value.
[[nodiscard]] Json parse_message(std::string_view text);

/// Never throws on names that are not valid UTF-8. A negative `indent` gives one line.
[[nodiscard]] std::string to_text(const Json& json, int indent = 2);

}  // namespace greenveil

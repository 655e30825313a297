#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace greenveil {

constexpr const char* kUsualCodePage = "Windows-1252";

/// A table for people to read.
using Rows = std::vector<std::vector<std::string>>;

[[nodiscard]] std::string lower_case(std::string_view text);
[[nodiscard]] std::string_view trim(std::string_view text);

/// The trimmed, non-empty pieces between any of `separators`.
[[nodiscard]] std::vector<std::string> split(std::string_view text, std::string_view separators);
[[nodiscard]] std::string join(const std::vector<std::string>& pieces, std::string_view separator);

[[nodiscard]] std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// With spaces for control characters, which could end a line or steer a terminal.
[[nodiscard]] std::string printable(std::string text);

/// The number that the whole of `text` spells, whatever the locale.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// The value of the setting `name`. Both throw InputError, naming the setting, the value and the range.
[[nodiscard]] double number_in_range(std::string_view name, std::string_view text, double low, double high);
[[nodiscard]] uint64_t count_in_range(std::string_view name, std::string_view text, uint64_t low,
                                      uint64_t high);

/// The place of `text` among `choices`, in any letter case. Throws InputError listing them.
size_t choice_among(std::string_view name, std::string_view text, const std::vector<std::string>& choices);

/// UTF-8 from UTF-8, UTF-16 or UTF-32 (marked or not) or else `code_page`. Empty if it is none of them.
[[nodiscard]] std::optional<std::string> decode_text(std::string_view bytes,
                                                     const std::string& code_page = kUsualCodePage);

[[nodiscard]] bool is_encoding(const std::string& name);
[[nodiscard]] bool is_unicode(std::string_view bytes);

}  // namespace greenveil

#pragma once

#include <optional>
#include <string_view>

namespace greenveil {

/// A finite number with the given decimal mark. Thousands may be set off by the other mark, a space or an
/// apostrophe.
[[nodiscard]] std::optional<double> parse_spelled_number(std::string_view text, char decimal_mark);

/// The decimal mark, if `text` is a number under only one of '.' and ','.
[[nodiscard]] std::optional<char> evident_decimal_mark(std::string_view text);

}  // namespace greenveil

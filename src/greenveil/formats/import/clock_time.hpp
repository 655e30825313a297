#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace greenveil {

/// Minutes from midnight, from 0715, 7:15, 7.15, 07:15:00, 7:15 PM, 07:15-07:30, a date followed by one of
/// those, or a spreadsheet's fraction of a day.
[[nodiscard]] std::optional<int> minute_from(std::string_view text);

[[nodiscard]] bool starts_with_a_date(std::string_view time);

[[nodiscard]] std::string clock_text(int minute);

/// The same for every way of padding and separating one date, with any time after it left out. It is only
/// compared, so the order of day and month need not be known.
[[nodiscard]] std::string day_key(std::string_view text);

}  // namespace greenveil

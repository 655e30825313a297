#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace greenveil {

constexpr int kMinutesInADay = 1440;

struct TimeSpan {
  int start = 0;               ///< Minutes from midnight.
  std::optional<int> minutes;  ///< If it was written as a range.
  bool marked = false;         ///< As AM or PM.
};

/// From 0715, 7:15, 7.15, 07:15:00, 7:15 PM, 7 AM, 07:15-07:30, a date followed by one of those, or a
/// spreadsheet's days.
[[nodiscard]] std::optional<TimeSpan> span_from(std::string_view text);
[[nodiscard]] std::optional<int> minute_from(std::string_view text);

/// The first range of times within other words, as in "PM peak (4:30-5:30)".
[[nodiscard]] std::optional<TimeSpan> range_within(std::string_view text);

/// To an end that may be past midnight or an unmarked noon, or be the last minute, as in 07:00-07:14.
[[nodiscard]] int minutes_until(int start, int end);

[[nodiscard]] bool starts_with_a_date(std::string_view time);

[[nodiscard]] std::string clock_text(int minute);

/// The same for every way of padding and separating one date, with any time after it left out.
[[nodiscard]] std::string day_key(std::string_view text);

/// The date of a key as 2026-05-12, if it is one. `day_first` settles 5/12/2026.
[[nodiscard]] std::optional<std::string> iso_date(const std::string& key, bool day_first);

}  // namespace greenveil

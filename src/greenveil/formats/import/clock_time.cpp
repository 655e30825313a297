#include "greenveil/formats/import/clock_time.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr size_t kLongestText = 64;
constexpr int kNoon = 720;
constexpr std::string_view kClockDigits = "0123456789";

bool take_prefix(std::string_view& text, std::initializer_list<std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (!text.starts_with(prefix)) continue;
    text = trim(text.substr(prefix.size()));
    return true;
  }
  return false;
}

std::string take_digits(std::string_view& text) {
  std::string digits(text.substr(0, text.find_first_not_of(kClockDigits)));
  text = trim(text.substr(digits.size()));
  return digits;
}

struct ClockFace {
  int minute = 0;
  bool hour_alone = false;
  bool marked = false;
};

std::optional<ClockFace> take_clock(std::string_view& text) {
  std::string digits = take_digits(text);
  if (digits.empty() || digits.size() > 4) return std::nullopt;
  ClockFace face;
  if (digits.size() <= 2) {
    const bool in_hours = take_prefix(text, {"h"});
    const bool parted = !in_hours && take_prefix(text, {":", ".", ","});
    const std::string minutes = take_digits(text);
    if (minutes.size() != 2 && (parted || !minutes.empty())) return std::nullopt;
    face.hour_alone = minutes.empty() && !in_hours;
    digits += minutes.empty() ? "00" : minutes;
  }
  int hour = std::stoi(digits) / 100;
  int minute = std::stoi(digits) % 100;
  if (minute > 59) return std::nullopt;
  if (take_prefix(text, {":"})) {
    const std::string seconds = take_digits(text);
    if (seconds.size() != 2) return std::nullopt;
    // Sums of a spreadsheet's times fall just short of the minute.
    minute += static_cast<int>(seconds == "59");
    if (take_prefix(text, {"."})) take_digits(text);
  }
  const bool after_noon = take_prefix(text, {"p.m.", "p. m.", "p.m", "pm", "p"});
  face.marked = after_noon || take_prefix(text, {"a.m.", "a. m.", "a.m", "am", "a"});
  if (hour > (face.marked ? 12 : 24)) return std::nullopt;
  if (face.marked) hour = hour % 12 + (after_noon ? 12 : 0);
  face.minute = 60 * hour + minute;
  return face;
}

/// A spreadsheet's count of days, from 1982 to 2119.
std::optional<double> serial_in(std::string_view text) {
  const std::optional<double> number = parse_number(replace_all(text, ",", "."));
  return number >= 30'000 && number < 80'000 ? number : std::nullopt;
}

/// Parted where a time with a colon follows a date.
std::pair<std::string, std::string> date_and_time(std::string_view text) {
  const std::string lower = lower_case(trim(text.substr(0, kLongestText)));
  const size_t colon = lower.find(':');
  const size_t gap =
      colon == std::string::npos || colon < 7 ? 0 : lower.find_last_not_of(kClockDigits, colon - 1);
  const bool both = gap >= 5 && gap < colon && (lower[gap] == ' ' || lower[gap] == 't') &&
                    lower.find_first_of(kClockDigits) < gap;
  return both ? std::pair(lower.substr(0, gap), lower.substr(gap + 1)) : std::pair(lower, lower);
}

/// Times are taken as written, so a zone changes nothing.
std::string_view without_zone(std::string_view time, bool dated) {
  for (const std::string_view zone : {"z", "utc", "gmt", "hrs", "uhr"}) {
    if (time.ends_with(zone)) return trim(time.substr(0, time.size() - zone.size()));
  }
  const size_t sign = time.find_first_of("+-");
  if (!dated || sign == std::string_view::npos) return time;
  const auto colons = [](std::string_view part) { return std::ranges::count(part, ':'); };
  const bool zone = time[sign] == '+' || (colons(time.substr(0, sign)) == 2 && colons(time.substr(sign)) < 2);
  return zone ? trim(time.substr(0, sign)) : time;
}

std::optional<TimeSpan> span_on_a_clock(std::string_view rest) {
  const std::optional<ClockFace> start = take_clock(rest);
  if (!start) return std::nullopt;
  TimeSpan span{start->minute, std::nullopt, start->marked};
  if (rest.empty()) return start->hour_alone && !start->marked ? std::nullopt : std::optional(span);
  if (!take_prefix(rest, {"-", "to", "~", "\u2013", "\u2014"})) return std::nullopt;
  const std::string second = date_and_time(rest).second;
  rest = second;
  const std::optional<ClockFace> end = take_clock(rest);
  if (!end || !rest.empty() || (end->hour_alone && !end->marked)) return std::nullopt;
  // In 4:00-4:15 PM the mark is of both, but not in 11:45-12:00 PM.
  if (end->marked && !start->marked && span.start < kNoon + 60) {
    span.start =
        (end->minute + kMinutesInADay - (end->minute + kMinutesInADay - span.start) % kNoon) % kMinutesInADay;
    span.marked = true;
  }
  span.minutes = minutes_until(span.start, end->minute);
  return span;
}

std::optional<int> month_named(const std::string& word) {
  constexpr std::array<std::string_view, 12> kMonths = {"jan", "feb", "mar", "apr", "may", "jun",
                                                        "jul", "aug", "sep", "oct", "nov", "dec"};
  const auto found = std::ranges::find(kMonths, std::string_view(word).substr(0, 3));
  return found == kMonths.end() ? std::nullopt : std::optional(static_cast<int>(found - kMonths.begin()) + 1);
}

}  // namespace

std::optional<TimeSpan> span_from(std::string_view text) {
  const auto [date, time] = date_and_time(text);
  if (const std::optional<TimeSpan> span = span_on_a_clock(without_zone(time, date != time))) return span;
  const std::optional<double> number = parse_number(replace_all(time, ",", "."));
  if (!number) return std::nullopt;
  if ((*number > 0 && *number < 1 && time.size() > 4) || (serial_in(time) && time.size() > 5))
    return TimeSpan{static_cast<int>(std::lround(std::fmod(*number, 1) * kMinutesInADay))};
  // A spreadsheet drops the leading zeros of 0000 to 0055.
  if (*number >= 0 && *number < 60 && time.size() <= 2 && std::fmod(*number, 5) == 0)
    return TimeSpan{static_cast<int>(*number)};
  return std::nullopt;
}

std::optional<TimeSpan> range_within(std::string_view text) {
  constexpr size_t kLongestRange = 32;
  constexpr size_t kMostNumbersInATitle = 12;
  const std::string lower = lower_case(text);
  const auto ends_a_word = [&](size_t at) {
    return at >= lower.size() ||
           (std::isalnum(static_cast<unsigned char>(lower[at])) == 0 && lower[at] != ':');
  };
  size_t start = lower.find_first_of(kClockDigits);
  for (size_t tried = 0; start != std::string::npos && tried < kMostNumbersInATitle; ++tried) {
    for (size_t end = std::min(lower.size(), start + kLongestRange); end > start; --end) {
      const std::string_view piece = trim(std::string_view(lower).substr(start, end - start));
      const std::optional<TimeSpan> span = ends_a_word(end) ? span_on_a_clock(piece) : std::nullopt;
      // Years and project numbers have neither a colon nor a mark.
      if (span && span->minutes && (span->marked || piece.find(':') != std::string_view::npos)) return span;
    }
    start = lower.find_first_of(kClockDigits, lower.find_first_not_of("0123456789:./", start));
  }
  return std::nullopt;
}

std::optional<int> minute_from(std::string_view text) {
  const std::optional<TimeSpan> span = span_from(text);
  return span ? std::optional(span->start) : std::nullopt;
}

int minutes_until(int start, int end) {
  int minutes = end - start;
  if (minutes < 0) minutes += minutes + kNoon > 0 && start < kNoon + 60 ? kNoon : kMinutesInADay;
  return minutes % 5 == 4 || minutes <= 0 ? std::max(minutes, 0) + 1 : minutes;
}

bool starts_with_a_date(std::string_view time) {
  const auto [date, rest] = date_and_time(time);
  return date != rest || serial_in(time);
}

std::string clock_text(int minute) { return fmt::format("{:02}:{:02}", minute / 60 % 24, minute % 60); }

std::string day_key(std::string_view text) {
  using namespace std::chrono;
  if (const std::optional<double> serial = serial_in(text)) {
    const year_month_day date(sys_days(year(1899) / 12 / 30) + days(static_cast<int>(*serial)));
    return fmt::format("{}/{}/{}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                       static_cast<unsigned>(date.day()));
  }
  std::vector<std::string> parts = split(date_and_time(text).first, " -/.,");
  for (std::string& part : parts) part.erase(0, part.find_first_not_of('0'));
  return join(parts, "/");
}

std::optional<std::string> iso_date(const std::string& key, bool day_first) {
  std::vector<int> numbers;
  std::optional<int> month;
  for (const std::string& part : split(key, "/")) {
    std::string_view rest = part;
    const std::string digits = take_digits(rest);
    if (digits.size() > 8) return std::nullopt;
    if (!digits.empty()) numbers.push_back(std::stoi(digits));
    if (digits.empty() && !month) month = month_named(part);
  }
  if (numbers.size() == 1 && !month)
    numbers = {numbers[0] / 10'000, numbers[0] / 100 % 100, numbers[0] % 100};
  if (month && numbers.size() == 2) numbers.insert(numbers.begin() + 1, *month);
  if (numbers.size() != 3) return std::nullopt;
  if (numbers[0] > 31) {
    std::swap(numbers[0], numbers[2]);
  } else if (!month && !day_first) {
    std::swap(numbers[0], numbers[1]);
  }
  if (numbers[0] < 1 || numbers[0] > 31 || numbers[1] < 1 || numbers[1] > 12) return std::nullopt;
  return fmt::format("{}-{:02}-{:02}", numbers[2] + (numbers[2] < 100 ? 2000 : 0), numbers[1], numbers[0]);
}

}  // namespace greenveil

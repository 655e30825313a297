#include "greenveil/formats/import/clock_time.hpp"

#include <fmt/core.h>

#include <cmath>
#include <regex>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr size_t kLongestText = 64;
constexpr int kMinutesInADay = 1440;

/// Parted where a time with a colon follows a date.
std::pair<std::string, std::string> date_and_time(std::string_view text) {
  static const std::regex kBoth(R"(^(.*\d.*[-/., ].*\d)[ t,]+(\d{1,2}:\d\d.*)$)");
  const std::string lower = lower_case(trim(text.substr(0, kLongestText)));
  std::smatch parts;
  const bool both = lower.size() > 11 && lower.find(':') > 6 && std::regex_match(lower, parts, kBoth);
  return both ? std::pair(parts.str(1), parts.str(2)) : std::pair(lower, lower);
}

}  // namespace

std::optional<int> minute_from(std::string_view text) {
  static const std::regex kClock(
      R"(^(\d{1,2})[:.,h]? ?(\d\d)(?::\d\d(?:\.\d+)?)? ?(?:([ap])\.? ?m\.?)?z?(?: ?(?:-|to|\xE2\x80\x93) ?\d.*?(?:([ap])\.?m\.?)?)?$)");
  const std::string time = date_and_time(text).second;
  std::smatch parts;
  if (!std::regex_match(time, parts, kClock)) {
    const std::optional<double> number = parse_number(replace_all(time, ",", "."));
    const bool fraction = number > 0 && number < 1 && time.size() > 4;
    // A spreadsheet drops the leading zeros of 0000 to 0045.
    const bool first_hour = number >= 0 && number < 60 && time.size() <= 2 && std::fmod(*number, 15) == 0;
    if (!fraction && !first_hour) return std::nullopt;
    return static_cast<int>(std::lround(*number * (fraction ? kMinutesInADay : 1)));
  }
  int hour = std::stoi(parts.str(1));
  const int minute = std::stoi(parts.str(2));
  if (minute > 59 || hour > (parts[3].matched ? 12 : 24)) return std::nullopt;
  if (parts[3].matched) hour = hour % 12 + (parts.str(3) == "p" ? 12 : 0);
  // In 4:00-4:15 PM the mark is of both, but not in 11:45-12:00 PM.
  if (!parts[3].matched && parts.str(4) == "p" && hour < 12 && time.find("12:") == std::string::npos)
    hour += 12;
  return 60 * hour + minute;
}

bool starts_with_a_date(std::string_view time) {
  const auto [date, rest] = date_and_time(time);
  return date != rest;
}

std::string clock_text(int minute) { return fmt::format("{:02}:{:02}", minute / 60 % 24, minute % 60); }

std::string day_key(std::string_view text) {
  std::vector<std::string> parts = split(date_and_time(text).first, " -/.,");
  for (std::string& part : parts) part.erase(0, part.find_first_not_of('0'));
  return join(parts, "/");
}

}  // namespace greenveil

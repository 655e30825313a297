#include "greenveil/formats/numbers.hpp"

#include <cmath>
#include <string>

#include "greenveil/base/text.hpp"

namespace greenveil {

std::optional<double> parse_spelled_number(std::string_view text, char decimal_mark) {
  constexpr size_t kLongest = 64;
  constexpr std::string_view kDigits = "0123456789";
  if (text.size() > kLongest) return std::nullopt;
  std::string plain = replace_all(replace_all(text, "\xE2\x88\x92", "-"), "\xE2\x80\x99", "'");
  const size_t first = std::min(plain.find_first_not_of("+-"), plain.size());
  size_t end = std::min(plain.find_first_not_of(kDigits, first), plain.size());
  const bool may_group = end > first && end - first <= 3 && plain[first] != '0';
  const char grouping = end < plain.size() ? plain[end] : '\0';
  if (may_group && grouping != decimal_mark &&
      std::string_view(".,' ").find(grouping) != std::string_view::npos) {
    while (end < plain.size() && plain[end] == grouping) {
      if (std::min(plain.find_first_not_of(kDigits, end + 1), plain.size()) != end + 4) return std::nullopt;
      plain.erase(end, 1);
      end += 3;
    }
  }
  if (plain.find(decimal_mark == '.' ? ',' : '.') != std::string::npos) return std::nullopt;
  if (end < plain.size() && plain[end] == decimal_mark) plain[end] = '.';
  const std::optional<double> value = parse_number(plain);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<char> evident_decimal_mark(std::string_view text) {
  if (text.find_first_of(".,") == std::string_view::npos) return std::nullopt;
  const bool with_point = parse_spelled_number(text, '.').has_value();
  if (with_point == parse_spelled_number(text, ',').has_value()) return std::nullopt;
  return with_point ? '.' : ',';
}

}  // namespace greenveil

#include "greenveil/sim/sumo/times.hpp"

#include <array>

#include "greenveil/base/text.hpp"

namespace greenveil {

std::optional<double> parse_sumo_time(std::string_view text) {
  if (const std::optional<double> plain = parse_number(text)) return plain;
  constexpr std::array<double, 4> kUnitsS = {1, 60, 3600, 86400};
  const std::vector<std::string> parts = split(text, "-:");
  if (parts.size() < 3 || parts.size() > kUnitsS.size()) return std::nullopt;
  double seconds = 0;
  for (size_t unit = 0; unit < parts.size(); ++unit) {
    const std::optional<double> count = parse_number(parts[parts.size() - 1 - unit]);
    if (!count) return std::nullopt;
    seconds += kUnitsS[unit] * *count;
  }
  return text.starts_with('-') ? -seconds : seconds;
}

}  // namespace greenveil

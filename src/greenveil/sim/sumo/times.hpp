#pragma once

#include <optional>
#include <string_view>

namespace greenveil {

/// Seconds from a time as SUMO spells it: a number, or [days:]hours:minutes:seconds.
[[nodiscard]] std::optional<double> parse_sumo_time(std::string_view text);

}  // namespace greenveil

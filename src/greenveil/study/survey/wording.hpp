#pragma once

#include <optional>
#include <string>

#include "greenveil/survey/interval.hpp"
#include "greenveil/survey/survey.hpp"

// How the survey's pages and tables write their figures.

namespace greenveil {

constexpr const char* kTooFew = "too few vehicles";

/// "31 (24 to 40)".
[[nodiscard]] std::string with_interval(const std::optional<Interval>& figure, int decimals = 0);
[[nodiscard]] std::string as_percent(const std::optional<Interval>& share);

/// "C (C to D)".
[[nodiscard]] std::string levels_of_service(const std::optional<Interval>& delay_s);

[[nodiscard]] std::string turn_name(char turn);
[[nodiscard]] std::string movement_label(const MovementName& name);

}  // namespace greenveil

#pragma once

#include <optional>
#include <string>
#include <vector>

namespace greenveil {

/// What decides where counts can be read two ways. Whatever is not given is inferred, with a remark.
struct CountChoices {
  std::vector<std::string> sheets;   ///< By name, or by number from 1.
  std::vector<std::string> classes;  ///< Those to add up.
  std::optional<int> interval_minutes;
  std::optional<bool> times_end;
  std::optional<bool> compass_is_travel;  ///< Whether a bare "North" is northbound, and not the north leg.
  std::optional<bool> blanks_are_zero;
  std::optional<bool> day_first;
  std::optional<bool> hourly_rates;
  std::optional<bool> cumulative;
};

}  // namespace greenveil

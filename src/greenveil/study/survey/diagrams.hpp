#pragma once

#include "greenveil/base/json.hpp"
#include "greenveil/study/survey/findings.hpp"

namespace greenveil {

/// For each approach that enough vehicles answered from: when in the cycle they come, over its green.
[[nodiscard]] std::vector<Json> arrival_charts(const Findings& findings, size_t period, size_t signal);

/// One through movement at each of several signals along a road.
struct Arterial {
  struct Stop {
    size_t signal = 0;
    size_t movement = 0;
    std::optional<size_t> opposite;  ///< The through movement the other way.
    double position_m = 0;
    double travel_s = 0;  ///< From the first signal.
  };
  std::vector<Stop> stops;
};

/// The longest first, and each road once, in one of its directions.
[[nodiscard]] std::vector<Arterial> arterials_of(const Survey& survey);

/// `plans` is by signal.
[[nodiscard]] Json time_space_chart(const std::string& title, const Arterial& arterial, const Survey& survey,
                                    const std::vector<RunningPlan>& plans);

}  // namespace greenveil

#pragma once

#include <array>
#include <optional>
#include <vector>

#include "greenveil/survey/interval.hpp"
#include "greenveil/survey/survey.hpp"

// What a survey says of all traffic, connected or not. Each interval covers both sampling and privacy noise.

namespace greenveil {

struct Performance {
  Interval delay_s;
  Interval stops;
  Interval arrivals_on_green;  ///< The share who pass without a stop.
  Interval split_failures;     ///< The share who stop twice or more.
};

struct MovementMeasures {
  Interval connected;                      ///< Vehicles, over all days.
  std::optional<Performance> performance;  ///< None where too few answered.
  std::optional<Interval> blocked;         ///< The share who came to a stand just beyond the junction.

  [[nodiscard]] std::optional<Interval> figure(Interval Performance::*which) const {
    return performance ? std::optional((*performance).*which) : std::nullopt;
  }
};

/// The share that comes in each part of the cycle.
using Arrivals = std::array<Interval, kArrivalBins>;

struct SignalMeasures {
  std::vector<MovementMeasures> movements;
  std::vector<std::optional<Arrivals>> arrivals;  ///< By approach.
  std::optional<Interval> delay_s;
  std::optional<Interval> stood_m;  ///< How far from the line those who stop last do so.
};

/// By period and signal.
using SurveyMeasures = std::vector<std::vector<SignalMeasures>>;

/// The same survey always gives the same figures.
[[nodiscard]] SignalMeasures measure(const SurveyedSignal& signal, size_t period, double epsilon);
[[nodiscard]] SurveyMeasures measure(const Survey& survey);

/// A to F, by the Highway Capacity Manual's limits for a signal.
[[nodiscard]] char level_of_service(double delay_s);

}  // namespace greenveil

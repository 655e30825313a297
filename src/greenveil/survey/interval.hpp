#pragma once

#include <vector>

namespace greenveil {

/// Standard deviations from the middle of a 90% interval to either end.
constexpr double kNinetyPercent = 1.645;

/// The truth lies from `low` to `high` nine times in ten.
struct Interval {
  double value = 0;
  double low = 0;
  double high = 0;

  [[nodiscard]] double deviation() const { return (high - low) / (2 * kNinetyPercent); }
  [[nodiscard]] Interval times(double factor) const { return {value * factor, low * factor, high * factor}; }
};

/// The median and the 5% and 95% points of many draws.
[[nodiscard]] Interval interval_of(std::vector<double> draws);

/// From the mean and the spread of a few draws, with a further error of its own.
[[nodiscard]] Interval normal_interval_of(const std::vector<double>& draws, double further_deviation = 0);

}  // namespace greenveil

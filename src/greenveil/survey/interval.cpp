#include "greenveil/survey/interval.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {

Interval interval_of(std::vector<double> draws) {
  std::ranges::sort(draws);
  const auto at = [&](double share) {
    return draws[static_cast<size_t>(share * static_cast<double>(draws.size()))];
  };
  return {at(0.5), at(0.05), at(0.95)};
}

Interval normal_interval_of(const std::vector<double>& draws, double further_deviation) {
  const auto count = static_cast<double>(draws.size());
  const double mean = std::accumulate(draws.begin(), draws.end(), 0.0) / count;
  double variance = further_deviation * further_deviation;
  for (const double draw : draws) variance += (draw - mean) * (draw - mean) / std::max(1.0, count - 1);
  const double margin = kNinetyPercent * std::sqrt(variance);
  return {mean, mean - margin, mean + margin};
}

}  // namespace greenveil

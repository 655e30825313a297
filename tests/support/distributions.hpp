#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace greenveil::test {

/// Kolmogorov's distance times the root of the sample size. A true law exceeds 1.95 once in a thousand.
template <typename Cdf>
double kolmogorov_statistic(std::vector<double> sample, Cdf cdf) {
  std::sort(sample.begin(), sample.end());
  const auto count = static_cast<double>(sample.size());
  double distance = 0;
  for (size_t rank = 0; rank < sample.size(); ++rank) {
    const double gap = cdf(sample[rank]) - static_cast<double>(rank) / count;
    distance = std::max({distance, gap, 1 / count - gap});
  }
  return distance * std::sqrt(count);
}

constexpr double kKolmogorovLimit = 1.95;

}  // namespace greenveil::test

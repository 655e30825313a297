#include "greenveil/study/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

namespace greenveil {

Estimate estimate_of(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  Estimate estimate{std::accumulate(values.begin(), values.end(), 0.0) / count, std::nullopt,
                    std::ranges::max(values)};
  if (values.size() < 2) return estimate;
  double squares = 0;
  for (const double value : values) squares += (value - estimate.mean) * (value - estimate.mean);
  const double standard_error = std::sqrt(squares / (count - 1) / count);
  estimate.margin = standard_error * boost::math::quantile(boost::math::students_t(count - 1), 0.975);
  return estimate;
}

}  // namespace greenveil

#include "greenveil/privacy/release.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace greenveil {

double NoiseLaw::variance() const {
  const double step_variance = polya_shape * 2 * polya_ratio / ((1 - polya_ratio) * (1 - polya_ratio));
  return 2 * laplace_scale * laplace_scale + unit * unit * step_variance;
}

double NoiseLaw::sample(Random& random) const {
  if (polya_shape <= 0 || polya_ratio <= 0) return random.laplace(laplace_scale);
  // A Polya variable is a Poisson one whose mean is gamma-distributed.
  std::gamma_distribution<double> mean(polya_shape, polya_ratio / (1 - polya_ratio));
  const auto polya = [&] {
    return std::poisson_distribution<int64_t>(std::max(1e-300, mean(random)))(random);
  };
  const int64_t first = polya();
  return unit * static_cast<double>(first - polya());
}

std::vector<double> NoiseLaw::step_probabilities(size_t count) const {
  constexpr double kNegligible = 1e-17;
  const double mean = polya_shape * polya_ratio / (1 - polya_ratio);
  std::vector<double> polya = {std::pow(1 - polya_ratio, polya_shape)};
  for (size_t steps = 0; polya.back() > kNegligible || static_cast<double>(steps) < mean; ++steps) {
    polya.push_back(polya.back() * polya_ratio * (static_cast<double>(steps) + polya_shape) /
                    static_cast<double>(steps + 1));
  }
  std::vector<double> difference(count, 0);
  for (size_t steps = 0; steps < count; ++steps) {
    for (size_t low = 0; low + steps < polya.size(); ++low)
      difference[steps] += polya[low] * polya[low + steps];
  }
  return difference;
}

}  // namespace greenveil

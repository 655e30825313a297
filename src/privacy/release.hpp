#pragma once

#include <vector>

#include "greenveil/privacy/random.hpp"

namespace greenveil {

/// The public law of the noise on one sum.
struct NoiseLaw {
  double laplace_scale = 0;  ///< 0 for an exact sum.

  [[nodiscard]] double variance() const { return 2 * laplace_scale * laplace_scale; }

  /// For reasoning about a release. It does not protect anything.
  [[nodiscard]] double sample(Random& random) const { return random.laplace(laplace_scale); }
};

struct NoisySum {
  double value = 0;
  NoiseLaw noise;
};

/// All that leaves the data centre after a round: one sum for each cell of the query.
struct Release {
  std::vector<NoisySum> sums;
};

}  // namespace greenveil

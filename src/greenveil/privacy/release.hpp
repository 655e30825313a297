#pragma once

#include <vector>

#include "greenveil/privacy/random.hpp"

namespace greenveil {

/// The public law of the noise on one sum: none, Laplace, or the difference of two Polya variables.
/// It is for reasoning about a release, and protects nothing.
struct NoiseLaw {
  double laplace_scale = 0;
  double polya_shape =
      0;  ///< Noise shares in the sum, over the number that make one discrete Laplace (m / h).
  double polya_ratio = 0;  ///< q = exp(-epsilon / sensitivity).
  double unit = 1;         ///< What one step of Polya noise is worth.

  [[nodiscard]] double variance() const;
  [[nodiscard]] double sample(Random& random) const;

  /// For Polya noise or none: the chance of exactly z steps, which equals that of -z, for z from 0 to count
  /// - 1.
  [[nodiscard]] std::vector<double> step_probabilities(size_t count) const;
};

struct NoisySum {
  double value = 0;
  NoiseLaw noise;
};

/// All that leaves the data centre after a round: one sum for each cell of the query.
struct Release {
  std::vector<NoisySum> sums;
  size_t vehicles = 0;  ///< In the sums. The data centre sees this exactly.
};

/// Over no vehicles, so exactly zero.
[[nodiscard]] inline Release empty_release(size_t cells) { return {std::vector<NoisySum>(cells)}; }

}  // namespace greenveil

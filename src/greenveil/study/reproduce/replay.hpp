#pragma once

#include <vector>

#include "greenveil/study/reproduce/reproduce.hpp"

namespace greenveil {

/// What the estimator and the solvers do with the rounds of one run of privacy-lp on `high`.
struct Replay {
  /// Vehicles an hour in one lane, from the true sums and from the released ones.
  struct Rates {
    double exact = 0;
    double noisy = 0;
  };

  struct Sampling {
    double scenarios = 0;
    double distance = 0;  ///< Mean Kolmogorov distance from a sample of 100,000.
    double whole_lp_ms = 0;
    double cuts_ms = 0;
  };

  std::vector<Rates> total;
  std::vector<Rates> left;
  std::vector<Rates> through;
  std::vector<Sampling> samplings;
};

[[nodiscard]] Replay replay(const Design& design);

}  // namespace greenveil

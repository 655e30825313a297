#pragma once

#include <cstdint>

#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/random.hpp"

namespace greenveil {

/// One vehicle's share of discrete Laplace noise, sampled exactly and with integers only, since
/// floating-point samplers leak through their gaps.
///
/// Any `parts` shares add up to P(z) proportional to q^|z|, where q = exp(-epsilon / sensitivity).
class NoiseShare {
 public:
  NoiseShare(MicroEpsilon epsilon, uint64_t sensitivity, size_t parts);

  [[nodiscard]] int64_t draw(Random& random) const;

 private:
  [[nodiscard]] uint64_t geometric(Random& random) const;
  [[nodiscard]] int64_t polya(Random& random) const;

  uint64_t numerator_;  ///< Of epsilon / sensitivity, in lowest terms.
  uint64_t denominator_;
  size_t parts_;
};

}  // namespace greenveil

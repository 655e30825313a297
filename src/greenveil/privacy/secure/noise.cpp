#include "greenveil/privacy/secure/noise.hpp"

#include <numeric>
#include <stdexcept>

namespace greenveil {
namespace {

/// True with probability exp(-numerator / denominator), for a fraction of at most 1.
/// Canonne, Kamath and Steinke (2020), Algorithm 1.
bool survives(uint64_t numerator, uint64_t denominator, Random& random) {
  uint64_t trial = 1;
  while (random.below(denominator) < numerator && random.below(trial) == 0) ++trial;
  return trial % 2 == 1;
}

}  // namespace

NoiseShare::NoiseShare(MicroEpsilon epsilon, uint64_t sensitivity, size_t parts)
    : numerator_(epsilon), denominator_(sensitivity * to_micro(1)), parts_(parts) {
  if (epsilon == 0 || sensitivity == 0 || parts == 0)
    throw std::invalid_argument("noise needs a cost, a bound and a part");
  const uint64_t common = std::gcd(numerator_, denominator_);
  numerator_ /= common;
  denominator_ /= common;
}

// The same paper's Algorithm 2, without the sign.
uint64_t NoiseShare::geometric(Random& random) const {
  uint64_t fraction = random.below(denominator_);
  while (!survives(fraction, denominator_, random)) fraction = random.below(denominator_);
  __uint128_t fine = fraction;
  while (survives(1, 1, random)) fine += denominator_;
  return fine < numerator_ ? 0 : static_cast<uint64_t>(fine / numerator_);
}

// A geometric draw is the total of a Poisson process of jumps, and given the total, the jumps fall like the
// cycles of a random permutation. Keeping each with probability 1 / parts leaves Polya(1 / parts, q).
int64_t NoiseShare::polya(Random& random) const {
  uint64_t kept = 0;
  for (uint64_t left = geometric(random); left > 0;) {
    const uint64_t piece = 1 + random.below(left);
    left -= piece;
    if (random.below(parts_) == 0) kept += piece;
  }
  return static_cast<int64_t>(kept);
}

int64_t NoiseShare::draw(Random& random) const {
  const int64_t first = polya(random);
  return first - polya(random);
}

}  // namespace greenveil

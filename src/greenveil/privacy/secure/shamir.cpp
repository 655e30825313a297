#include "greenveil/privacy/secure/shamir.hpp"

namespace greenveil {

// The polynomial is known at x = 0 (the secret), 1, 2 and on, so its table of differences carries it further.
std::vector<Elements> shamir_share(const PrimeField& field, const Elements& secret,
                                   std::vector<Elements> first_shares, size_t holders) {
  std::vector<Elements> differences = {secret};
  differences.insert(differences.end(), first_shares.begin(), first_shares.end());
  for (size_t order = first_shares.size(); order > 0; --order) {
    for (size_t row = 0; row < order; ++row) {
      for (size_t cell = 0; cell < secret.size(); ++cell) {
        differences[row][cell] = field.subtract(differences[row + 1][cell], differences[row][cell]);
      }
    }
  }
  while (first_shares.size() < holders) {
    for (size_t row = 1; row < differences.size(); ++row)
      field.accumulate(differences[row], differences[row - 1]);
    first_shares.push_back(differences.back());
  }
  return first_shares;
}

Elements shamir_combine(const PrimeField& field, const std::map<size_t, Elements>& shares) {
  Elements secret(shares.begin()->second.size(), 0);
  for (const auto& [holder, share] : shares) {
    uint64_t numerator = 1;
    uint64_t denominator = 1;
    for (const auto& other : shares) {
      if (other.first == holder) continue;
      numerator = field.multiply(numerator, other.first + 1);
      denominator = field.multiply(denominator, field.subtract(other.first, holder));
    }
    const uint64_t weight = field.multiply(numerator, field.inverse(denominator));
    for (size_t cell = 0; cell < secret.size(); ++cell)
      secret[cell] = field.add(secret[cell], field.multiply(weight, share[cell]));
  }
  return secret;
}

}  // namespace greenveil

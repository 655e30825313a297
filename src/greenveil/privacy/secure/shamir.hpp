#pragma once

#include <map>
#include <vector>

#include "greenveil/privacy/prime_field.hpp"

namespace greenveil {

/// Completes a sharing of `secret` among `holders`, given the first shares, which must be uniform and
/// independent. Those say nothing of the secret, nor do any as many others; one more gives it back.
[[nodiscard]] std::vector<Elements> shamir_share(const PrimeField& field, const Elements& secret,
                                                 std::vector<Elements> first_shares, size_t holders);

/// From shares keyed by their holders' places. With too few the result is garbage.
[[nodiscard]] Elements shamir_combine(const PrimeField& field, const std::map<size_t, Elements>& shares);

}  // namespace greenveil

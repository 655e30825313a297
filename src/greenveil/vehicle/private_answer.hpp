#pragma once

#include <cstdint>
#include <vector>

#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {

/// Whole units, each within its cell's bound and together within the query's sensitivity. NaN counts as 0.
[[nodiscard]] std::vector<int64_t> clip(const Query& query, const std::vector<double>& values);

/// All that a vehicle lets into a secure sum: its clipped values, if the ledger pays for them, plus its
/// noise. An answer of zeros is free, and gets the same noise.
[[nodiscard]] std::vector<int64_t> private_answer(const Query& query, const RoundShape& shape,
                                                  const std::vector<double>& values, const Ledger& ledger,
                                                  Random& noise);

}  // namespace greenveil

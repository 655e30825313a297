#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "greenveil/privacy/prime_field.hpp"
#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/release.hpp"

// The arithmetic of Algorithm 1 in Tan and Yang (2023), shared by its parties. It is a faithful baseline:
// its epsilon does not hold against the data centre, which knows beta.

namespace greenveil {

constexpr PrimeField kPaperField = PrimeField::wide();
constexpr size_t kPaperLeastVehicles = 2;

/// Signed fixed point with 24 fractional bits, so that one vehicle's small noise survives rounding.
[[nodiscard]] int64_t to_fixed_point(double value);
[[nodiscard]] double from_fixed_point(int64_t fixed);

/// Eq. 39, never below `floor`. `identification_risk` is P_dire, the risk for each of `directions`.
[[nodiscard]] double paper_epsilon(double identification_risk, int directions, double vehicles, double floor);

/// The Laplace scale of each cell: bound / epsilon, or 0 without noise.
[[nodiscard]] std::vector<double> laplace_scales(const Query& query, bool noisy);

/// Line 10: the data centre draws Beta(1, vehicles - 1) for each cell.
[[nodiscard]] std::vector<double> draw_betas(size_t cells, size_t vehicles, Random& random);

/// Lines 12 and 14: one vehicle's part of the noise on each cell, in fixed point.
[[nodiscard]] std::vector<int64_t> draw_noise_parts(const std::vector<double>& scales,
                                                    const std::vector<double>& betas, Random& random);

[[nodiscard]] Release paper_release(const std::vector<int64_t>& fixed_sums, const std::vector<double>& scales,
                                    size_t vehicles);

/// What an answer costs by the paper's own accounting: epsilon for each private cell that is not zero, and
/// more in proportion where it is over the cell's bound, since nothing is clipped.
[[nodiscard]] double paper_cost(const Query& query, const std::vector<double>& answer);

/// Section 6.3.2: 1, 2 or 3 as none, one or both of position and arrival time are over their bounds.
[[nodiscard]] int protection_type(const Query& query, const std::vector<double>& answer);

}  // namespace greenveil

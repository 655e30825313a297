#pragma once

#include <functional>
#include <span>
#include <vector>

namespace greenveil {

/// Writes one misfit for each measure and each unknown, always as many.
using Misfits = std::function<void(std::span<const double> unknowns, std::vector<double>& misfits)>;

/// Sets one unknown to whichever of `values` fits best, unless it fits better as it is.
void scan_one(const Misfits& misfits, std::vector<double>& unknowns, size_t index,
              const std::vector<double>& values);

/// Moves `unknowns` to where the sum of the squared misfits is least, by Levenberg and Marquardt's method.
/// Unknowns are of the order of 1. Returns the variance of the first.
double minimise_squares(const Misfits& misfits, std::vector<double>& unknowns);

}  // namespace greenveil

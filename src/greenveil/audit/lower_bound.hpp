#pragma once

#include <vector>

namespace greenveil {

/// What an adversary computes from its view of one trial. Each is meant to be higher when the target
/// answered.
using Scores = std::vector<double>;

/// A number that the mechanism's true epsilon is above, with the given confidence.
///
/// Any test under epsilon-DP has P(yes | answered) <= exp(epsilon) P(yes | zeros), and likewise for "no". The
/// best score and threshold are chosen on the first quarter of the trials, and Clopper-Pearson bounds taken
/// on the rest.
[[nodiscard]] double epsilon_lower_bound(const std::vector<Scores>& answered,
                                         const std::vector<Scores>& zeros, double confidence);

}  // namespace greenveil

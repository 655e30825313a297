#pragma once

#include <span>

#include "greenveil/survey/questionnaire.hpp"

// What answers at a signal tend to look like. Each call makes one guess at the shares of some cells. They
// keep noise in a cell of very long delays from being read as a jam that no other cell shows.

namespace greenveil {

/// For a movement that has red for this share of the cycle.
void guess_outcomes(const Questionnaire& questionnaire, size_t movement, double red_share, Random& random,
                    std::span<double> shares);

void guess_places(Random& random, std::span<double> shares);
void guess_arrivals(Random& random, std::span<double> shares);
[[nodiscard]] double guess_blocked(Random& random);

/// The mean number of stops of those in one cell.
[[nodiscard]] double guess_stops(const Outcome& outcome, double cycle_s, Random& random);

}  // namespace greenveil

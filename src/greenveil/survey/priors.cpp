#include "greenveil/survey/priors.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

namespace greenveil {
namespace {

/// Equally likely values over their mean: of a wait for a red, and of one with a long tail.
constexpr std::array<double, 8> kEven = {0.2, 0.45, 0.67, 0.88, 1.09, 1.31, 1.55, 1.85};
constexpr std::array<double, 8> kTailed = {0.1, 0.27, 0.45, 0.66, 0.92, 1.25, 1.72, 2.63};

double normal(Random& random) { return std::normal_distribution<>()(random); }
double logistic(double value) { return 1 / (1 + std::exp(-value)); }

/// Where the lots put `weight` answers with that mean.
void spread_over(std::span<const double> marks, double mean, const std::array<double, 8>& shape,
                 double weight, std::span<double> shares) {
  std::ranges::fill(shares, 0);
  for (const double factor : shape) {
    const double value = std::clamp(mean * factor, marks.front(), marks.back());
    size_t below = 0;
    while (value > marks[below + 1]) ++below;
    const double upward = (value - marks[below]) / (marks[below + 1] - marks[below]);
    shares[below] += weight * (1 - upward) / static_cast<double>(shape.size());
    shares[below + 1] += weight * upward / static_cast<double>(shape.size());
  }
}

}  // namespace

void guess_outcomes(const Questionnaire& questionnaire, size_t movement, double red_share, Random& random,
                    std::span<double> shares) {
  // One draw for how hard pressed it is, since stops, second stops and long waits go together.
  const double pressed = normal(random);
  const double strain = 0.15 + pressed + 0.4 * std::max(0.0, pressed) * std::max(0.0, pressed);
  const double red = std::clamp(red_share + 0.08, 0.2, 0.9);
  const double stopped = logistic(std::log(red / (1 - red)) + 0.7 * strain + 0.8 * normal(random));
  const double again = logistic(-3.2 + 1.3 * strain + 0.9 * normal(random));
  const double red_s = std::max(10.0, questionnaire.movements[movement].red_s);
  const std::array<double, 3> weights = {1 - stopped, stopped * (1 - again), stopped * again};
  const std::array<double, 3> means_s = {
      4 * std::exp(0.2 * strain + 0.45 * normal(random)),
      (red_s / 2 + 6) * std::exp(0.1 + 0.15 * strain + 0.33 * normal(random)) * (1 + 1.5 * again * again),
      (red_s + 10) * std::exp(0.1 + 0.12 * strain + 0.55 * normal(random)) * (1 + 2.5 * again * again)};

  const std::array<Outcome, kOutcomes> outcomes = questionnaire.outcomes(movement);
  std::array<double, kOutcomes> marks{};
  std::ranges::transform(outcomes, marks.begin(), &Outcome::delay_s);
  size_t first = 0;
  for (int stops = 0; stops <= 2; ++stops) {
    const auto count = static_cast<size_t>(std::ranges::count(outcomes, stops, &Outcome::stops));
    spread_over(std::span(marks).subspan(first, count), means_s[stops], stops == 0 ? kTailed : kEven,
                weights[stops], shares.subspan(first, count));
    first += count;
  }
}

void guess_places(Random& random, std::span<double> shares) {
  spread_over(kStoodMarksM, 26 * std::exp(0.75 * normal(random)), kTailed, 1, shares);
}

void guess_arrivals(Random& random, std::span<double> shares) {
  const double peak = random.unit();
  const double bunching = 1.2 * std::abs(normal(random));
  for (size_t bin = 0; bin < shares.size(); ++bin) {
    const double turns = static_cast<double>(bin) / static_cast<double>(shares.size()) - peak;
    shares[bin] = std::exp(bunching * std::cos(2 * std::numbers::pi * turns));
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
}

double guess_blocked(Random& random) { return logistic(-5 + 2.5 * normal(random)); }

double guess_stops(const Outcome& outcome, double cycle_s, Random& random) {
  if (outcome.stops < 2) return outcome.stops;
  const double cycles = outcome.delay_s / std::max(30.0, cycle_s);
  return 2 + 0.8 * std::max(0.2, cycles - 1.2) * std::exp(0.5 * normal(random));
}

}  // namespace greenveil

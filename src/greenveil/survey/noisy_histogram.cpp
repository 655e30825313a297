#include "greenveil/survey/noisy_histogram.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "greenveil/privacy/release.hpp"

namespace greenveil {
namespace {

constexpr size_t kGuesses = 1500;
constexpr double kTiny = 1e-30;
/// Noise is followed this many standard deviations out.
constexpr double kNoiseReach = 6;
constexpr double kWidestNoise = 300;

NoiseLaw law_of(double epsilon, double noise_draws) {
  return {.polya_shape = noise_draws, .polya_ratio = std::exp(-epsilon)};
}

}  // namespace

NoisyHistogram::NoisyHistogram(double epsilon, double noise_draws, Random& random)
    : random_(random),
      variance_(law_of(epsilon, noise_draws).variance()),
      noise_(law_of(epsilon, noise_draws)
                 .step_probabilities(
                     1 + static_cast<size_t>(std::min(kWidestNoise, kNoiseReach * std::sqrt(variance_))))) {}

double NoisyHistogram::weigh(int64_t sum, double mean, double shape) {
  const auto reach = static_cast<int64_t>(noise_.size()) - 1;
  sum = std::max(sum, -reach);
  least_count_ = std::max<int64_t>(0, sum - reach);
  // Negative binomial, from each count to the next.
  const double odds = mean / (mean + shape);
  const auto least = static_cast<double>(least_count_);
  double log_chance = shape * std::log1p(-odds);
  if (least_count_ > 0)
    log_chance +=
        std::lgamma(least + shape) - std::lgamma(shape) - std::lgamma(least + 1) + least * std::log(odds);
  double chance = std::max(kTiny, std::exp(log_chance));
  double total = 0;
  counts_.clear();
  for (int64_t count = least_count_; count <= sum + reach; ++count) {
    counts_.push_back(total += chance * noise_[std::abs(sum - count)]);
    chance *= odds * (static_cast<double>(count) + shape) / static_cast<double>(count + 1);
  }
  return total;
}

size_t NoisyHistogram::draw_index(const std::vector<double>& running_total) {
  const auto found = std::ranges::lower_bound(running_total, random_.unit() * running_total.back());
  return std::min<size_t>(found - running_total.begin(), running_total.size() - 1);
}

double NoisyHistogram::draw_rate(int64_t sum, double mean, double shape) {
  weigh(sum, mean, shape);
  const auto count = static_cast<double>(least_count_ + static_cast<int64_t>(draw_index(counts_)));
  return std::gamma_distribution<>(shape + count, mean / (mean + shape))(random_);
}

std::vector<Rates> NoisyHistogram::draw_rates(std::span<const int64_t> sums, const Guess& guess,
                                              double firmness) {
  constexpr double kLeastShare = 1e-4;
  const double seen = std::max(0.0, std::accumulate(sums.begin(), sums.end(), 0.0));
  const double spread =
      3 * std::sqrt(1 + seen + static_cast<double>(sums.size()) * variance_ + seen * seen / firmness / 2);
  // Even in the square root, which favours neither an empty road nor a full one.
  const double lowest = std::sqrt(std::max({0.1, seen / 3 - spread / 3, seen - spread}));
  const double highest = std::sqrt(seen + spread);

  std::vector<double> shares(kGuesses * sums.size());
  std::vector<double> totals(kGuesses);
  std::vector<double> weights;
  for (size_t index = 0; index < kGuesses; ++index) {
    const std::span<double> guessed(&shares[index * sums.size()], sums.size());
    guess(guessed);
    totals[index] = std::pow(std::lerp(lowest, highest, random_.unit()), 2);
    double weight = 1;
    for (size_t cell = 0; cell < sums.size(); ++cell) {
      guessed[cell] = std::max(guessed[cell], kLeastShare);
      weight *= weigh(sums[cell], totals[index] * guessed[cell], firmness * guessed[cell]);
    }
    weights.push_back(weight + (weights.empty() ? 0 : weights.back()));
  }
  std::vector<Rates> draws(kDraws);
  for (Rates& rates : draws) {
    const size_t index = draw_index(weights);
    for (size_t cell = 0; cell < sums.size(); ++cell) {
      const double share = shares[index * sums.size() + cell];
      rates.push_back(kTiny + draw_rate(sums[cell], totals[index] * share, firmness * share));
    }
  }
  return draws;
}

std::vector<double> NoisyHistogram::draw_share(int64_t sum, const std::vector<double>& totals,
                                               const std::function<double()>& guess) {
  constexpr double kShape = 5;
  std::vector<double> shares;
  std::vector<double> weights;
  for (const double total : totals) {
    shares.push_back(guess());
    weights.push_back(weigh(sum, total * shares.back(), kShape) + (weights.empty() ? 0 : weights.back()));
  }
  std::vector<double> draws(kDraws);
  for (double& draw : draws) {
    const size_t index = draw_index(weights);
    draw = std::min(1.0, draw_rate(sum, totals[index] * shares[index], kShape) / totals[index]);
  }
  return draws;
}

}  // namespace greenveil

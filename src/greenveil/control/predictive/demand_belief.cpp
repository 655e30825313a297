#include "greenveil/control/predictive/demand_belief.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {
namespace {

constexpr double kRateStep = 0.78;
/// Demand moves a step in about this time.
constexpr double kStepTimeS = 1500;
// Of the rate's logarithm about the first guess. Plans are more often too generous than too mean.
constexpr double kSpreadAbove = 0.54;
constexpr double kSpreadBelow = 0.9;
constexpr double kAnyRate = 0.01;
/// Queues scatter more than random arrivals alone would make them: this is their squared relative excess.
constexpr double kBunching = 0.08;
constexpr double kLeastLikelihood = 1e-30;

/// Returns the total before scaling.
double normalise(DemandBelief::ByRate& chances) {
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  for (double& chance : chances) chance /= total;
  return total;
}

/// Of a count with noise, as a Poisson count that has been shifted to have the same variance.
double log_likelihood(double count, double variance, double expected) {
  const double shifted = std::max(0.0, count + variance);
  const double mean = expected + variance + 1e-9;
  return (shifted - mean + shifted * std::log(mean / std::max(1e-9, shifted))) /
         (1 + kBunching * std::min(expected, 10.0));
}

}  // namespace

DemandBelief::DemandBelief(double highest, double guess) {
  for (size_t index = 0; index < kRates; ++index)
    rates_[index] = highest * std::pow(kRateStep, static_cast<double>(index));
  expect(guess, kSpreadBelow, kSpreadAbove);
}

void DemandBelief::start_from(const SurveyedTraffic::Measured& rate) {
  constexpr double kFromDayToDay = 0.2;
  const double mean = std::max(rate.value, rates_.back());
  const double spread = std::hypot(kFromDayToDay, std::min(kSpreadBelow, rate.deviation / mean));
  expect(mean, spread, spread);
}

void DemandBelief::expect(double rate, double spread_below, double spread_above) {
  for (size_t index = 0; index < kRates; ++index) {
    const double spread = rates_[index] > rate ? spread_above : spread_below;
    prior_[index] = kAnyRate + std::exp(-std::pow(std::log(rates_[index] / rate) / spread, 2) / 2);
  }
  normalise(prior_);
  given_.fill(prior_);
  ByPenetration even{};
  even.fill(1.0 / static_cast<double>(even.size()));
  weigh(even);
}

void DemandBelief::age(double seconds) {
  const double drift = std::min(0.3, seconds / kStepTimeS);
  const double jump = drift / 10;
  for (ByRate& chances : given_) {
    const ByRate before = chances;
    for (size_t index = 0; index < kRates; ++index) {
      const double beside = before[index == 0 ? 0 : index - 1] + before[std::min(index + 1, kRates - 1)];
      chances[index] = (1 - 2 * drift - jump) * before[index] + drift * beside + jump * prior_[index];
    }
  }
}

void DemandBelief::survey(const SurveyLikelihoods& likelihoods, double seconds, double left_over) {
  for (size_t index = 0; index < kRates; ++index) {
    const QueueBelief::Weights lengths = lengths_around(left_over + rates_[index] * seconds, kBunching);
    for (size_t level = 0; level < given_.size(); ++level) {
      given_[level][index] *= kLeastLikelihood + std::transform_reduce(lengths.begin(), lengths.end(),
                                                                       likelihoods[level].begin(), 0.0F);
    }
  }
  for (ByRate& chances : given_) normalise(chances);
}

void DemandBelief::count_answers(double answers, double variance, double seconds) {
  for (size_t level = 0; level < given_.size(); ++level) {
    const double exposure = PenetrationEvidence::level(level) * seconds;
    for (size_t index = 0; index < kRates; ++index)
      given_[level][index] *=
          kLeastLikelihood + std::exp(log_likelihood(answers, variance, rates_[index] * exposure));
    normalise(given_[level]);
  }
}

void DemandBelief::count_vehicles(double vehicles, double seconds) {
  for (size_t index = 0; index < kRates; ++index) {
    const double likelihood =
        kLeastLikelihood + std::exp(log_likelihood(vehicles, 0, rates_[index] * seconds));
    for (ByRate& chances : given_) chances[index] *= likelihood;
  }
  for (ByRate& chances : given_) normalise(chances);
}

void DemandBelief::weigh(const ByPenetration& penetration) {
  ByRate chances{};
  for (size_t level = 0; level < given_.size(); ++level) {
    for (size_t index = 0; index < kRates; ++index)
      chances[index] += penetration[level] * given_[level][index];
  }
  mean_ = std::inner_product(rates_.begin(), rates_.end(), chances.begin(), 0.0);
  double variance = 0;
  for (size_t index = 0; index < kRates; ++index)
    variance += chances[index] * std::pow(rates_[index] - mean_, 2);
  deviation_ = std::sqrt(variance);
}

}  // namespace greenveil

#include "greenveil/control/predictive/queue_survey.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {
namespace {

/// Generous, since one long queue must not pass for a low penetration.
constexpr double kPlaceBunching = 0.15;
/// From one survey to the next, the chance that demand has moved a step up, or down; and anywhere.
constexpr double kDrift = 0.08;
constexpr double kJump = 0.005;
/// Of the evidence, from one survey to the next: the fleet changes with the time of day.
constexpr double kKept = 0.99;
/// Queues are never quite as modelled, so no one survey may settle it.
constexpr double kMostFromOneSurvey = 6;

}  // namespace

QueueBelief::Weights lengths_around(double mean, double bunching) {
  const double shape = 1 / bunching;
  const double ratio = mean / (mean + shape);
  QueueBelief::Weights lengths{};
  double chance = std::pow(1 - ratio, shape);
  double rest = 1;
  for (size_t length = 0; length + 1 < lengths.size() && rest > 1e-6; ++length) {
    lengths[length] = static_cast<float>(chance);
    rest -= chance;
    chance *= ratio * (static_cast<double>(length) + shape) / static_cast<double>(length + 1);
  }
  lengths.back() = static_cast<float>(std::max(0.0, rest));
  return lengths;
}

QueueSurvey::QueueSurvey(double highest) : highest_(highest) {
  for (auto& chances : chances_) chances.fill(1.0 / kRates);
}

void QueueSurvey::add(const SurveyLikelihoods& likelihoods, double seconds) {
  constexpr size_t kLevels = PenetrationEvidence::kLevels;
  std::array<QueueBelief::Weights, kRates + kLevels> lengths;
  const double longest = highest_ * seconds / PenetrationEvidence::level(kLevels);
  for (size_t step = 0; step < lengths.size(); ++step)
    lengths[step] = lengths_around(longest * PenetrationEvidence::level(step), kPlaceBunching);
  ByPenetration found{};
  for (size_t level = 0; level < kLevels; ++level) {
    const std::array<double, kRates> before = chances_[level];
    double total = 0;
    for (size_t rate = 0; rate < kRates; ++rate) {
      const double beside = before[rate == 0 ? 0 : rate - 1] + before[std::min(rate + 1, kRates - 1)];
      const double prior = (1 - 2 * kDrift - kJump) * before[rate] + kDrift * beside + kJump / kRates;
      const QueueBelief::Weights& expected = lengths[rate + kLevels - level];
      const float likelihood =
          std::transform_reduce(expected.begin(), expected.end(), likelihoods[level].begin(), 0.0F);
      total += chances_[level][rate] = prior * (likelihood + 1e-30);
    }
    for (double& chance : chances_[level]) chance /= total;
    found[level] = std::log(total);
  }
  const double best = std::ranges::max(found);
  for (size_t level = 0; level < kLevels; ++level)
    if_even_[level] = kKept * if_even_[level] + std::max(found[level] - best, -kMostFromOneSurvey);
  allow_for_lane_use();
}

/// Drivers favour one lane, and a road may widen just before the line, so a queue is often thinner than its
/// lanes suggest. It then looks as if fewer were connected.
void QueueSurvey::allow_for_lane_use() {
  // By how many levels it looks lower, from -2.
  constexpr std::array kChances = {0.02, 0.08, 0.36, 0.24, 0.14, 0.07, 0.04, 0.03, 0.02};
  const double best = std::ranges::max(if_even_);
  const int last = static_cast<int>(if_even_.size()) - 1;
  for (int level = 0; level <= last; ++level) {
    double likelihood = 1e-3;
    for (int shift = 0; shift < static_cast<int>(kChances.size()); ++shift)
      likelihood += kChances[shift] * std::exp(if_even_[std::clamp(level + shift - 2, 0, last)] - best);
    evidence_[level] = std::log(likelihood);
  }
}

}  // namespace greenveil

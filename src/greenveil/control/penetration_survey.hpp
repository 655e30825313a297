#pragma once

#include <algorithm>

namespace greenveil {

/// Learns the share of vehicles that are connected. Where vehicles answer from both the front and the back of
/// a standing queue, the places between are all taken, and the share of those that answer is the penetration.
/// Noise that only suggests such a queue is as often negative as positive, so it cancels.
class PenetrationSurvey {
 public:
  /// Never quite 1, so that some queue is always expected where nobody answers.
  static constexpr double kHighest = 0.93;

  /// Released counts from three stretches of one queue, the middle one having `places`. `trust` is from 0
  /// to 1.
  void add(double in_front, double answered, double behind, double places, double trust) {
    const double weight = trust * std::clamp(in_front, -1.0, 1.0) * std::clamp(behind, -1.0, 1.0);
    const double kept = places_ > kMemory ? 1 - places / kMemory : 1;
    answered_ = kept * answered_ + weight * std::clamp(answered, -kLargestCount, kLargestCount);
    places_ = kept * places_ + weight * places;
  }

  [[nodiscard]] double value() const {
    return std::clamp((answered_ + kPrior / 2) / std::max(kPrior, places_ + kPrior), 0.03, kHighest);
  }

  [[nodiscard]] bool settled() const { return places_ >= kEnough; }

 private:
  static constexpr double kLargestCount = 30;
  // In places seen.
  static constexpr double kPrior = 20;
  static constexpr double kEnough = 150;
  static constexpr double kMemory = 2000;

  double answered_ = 0;
  double places_ = 0;
};

}  // namespace greenveil

#pragma once

#include <algorithm>

#include "greenveil/privacy/release.hpp"

namespace greenveil {

/// How far recent releases can be relied on: 0 with no vehicles, lost rounds or overwhelming noise, and 1
/// once they are worth a handful of vehicles counted exactly.
class Confidence {
 public:
  void hear(const Release& release) {
    for (const NoisySum& sum : release.sums) {
      counted_ += sum.value;
      noise_variance_ += sum.noise.variance();
    }
    if (release.vehicles > 0) silent_s_ = 0;
  }

  /// `longest_queue` is in vehicles a lane.
  void advance_a_second(double longest_queue) {
    jam_ += (longest_queue - jam_) / kJamMemoryS;
    constexpr double kKept = 1 - 1 / kMemoryS;
    counted_ *= kKept;
    noise_variance_ *= kKept * kKept;
    ++silent_s_;
  }

  [[nodiscard]] double value() const {
    if (counted_ <= 0) return 0;
    const double worth = counted_ * counted_ / (counted_ + noise_variance_);
    return std::clamp((worth - 1) / 3, 0.0, 1.0) * std::clamp(2 - silent_s_ / kPatienceS, 0.0, 1.0);
  }

  /// Lower again in a lasting jam. Queues then reach out of sight and block other junctions, which the model
  /// cannot follow, and the own plan's shares are the better guide.
  [[nodiscard]] double in_timing() const {
    return std::min(value(),
                    1 - 0.85 * std::clamp((jam_ - kJamBegins) / (kJamComplete - kJamBegins), 0.0, 1.0));
  }

 private:
  static constexpr double kJamBegins = 8;
  static constexpr double kJamComplete = 18;
  static constexpr double kJamMemoryS = 120;
  static constexpr double kMemoryS = 600;
  static constexpr double kPatienceS = 120;

  double counted_ = 0;
  double noise_variance_ = 0;
  double silent_s_ = 0;
  double jam_ = 0;
};

}  // namespace greenveil

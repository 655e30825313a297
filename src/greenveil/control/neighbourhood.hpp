#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <utility>

#include "greenveil/control/penetration_survey.hpp"

namespace greenveil {

/// What one signal has sent and means to send towards an approach of another.
class Feed {
 public:
  /// `second` is when it should reach the other's stop line.
  void set(int64_t second, double vehicles) {
    flow_[slot(second)] = static_cast<float>(vehicles);
    known_until_ = std::max(known_until_, second);
  }

  /// The mean, where nothing is known.
  [[nodiscard]] double at(int64_t second) const {
    return second <= known_until_ && second > known_until_ - kSeconds ? flow_[slot(second)] : mean_rate;
  }

  double mean_rate = 0;

 private:
  static constexpr int64_t kSeconds = 256;
  static size_t slot(int64_t second) { return static_cast<uint64_t>(second) % kSeconds; }

  std::array<float, kSeconds> flow_{};
  int64_t known_until_ = INT64_MIN / 2;
};

struct ApproachNews {
  std::map<std::string, Feed> feeds;  ///< By upstream signal.
  double queued = 0;                  ///< As its own signal estimates.
  size_t lanes = 1;
  bool metered = false;  ///< Its signal is close-coupled, and counts on the own plans to meter what arrives.
};

/// What one signal's standing queues say of the share of vehicles that are connected.
struct PenetrationEvidence {
  static constexpr size_t kLevels = 16;

  /// From 1 down, each three quarters of the one before.
  [[nodiscard]] static double level(size_t index) { return std::pow(0.75, static_cast<double>(index)); }

  std::array<double, kLevels> log_likelihood{};  ///< By level. The largest is 0.
  double as_of_s = 0;
};

/// What the controllers of one network tell each other. All of it comes from releases and plans, so it costs
/// no privacy.
class Neighbourhood {
 public:
  /// The reference stays valid.
  [[nodiscard]] ApproachNews& approach(const std::string& signal, const std::string& road) {
    return approaches_[{signal, road}];
  }

  /// By the signal that gathered it.
  std::map<std::string, PenetrationEvidence> evidence;

  /// For controllers of your own. The built-in ones use `evidence`.
  PenetrationSurvey penetration;

 private:
  std::map<std::pair<std::string, std::string>, ApproachNews> approaches_;
};

}  // namespace greenveil

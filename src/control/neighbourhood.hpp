#pragma once

#include <algorithm>
#include <array>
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
};

/// What the controllers of one network tell each other. All of it comes from releases and plans, so it costs
/// no privacy.
class Neighbourhood {
 public:
  /// The reference stays valid.
  [[nodiscard]] ApproachNews& approach(const std::string& signal, const std::string& road) {
    return approaches_[{signal, road}];
  }

  /// Every signal adds to it.
  PenetrationSurvey penetration;

 private:
  std::map<std::pair<std::string, std::string>, ApproachNews> approaches_;
};

}  // namespace greenveil

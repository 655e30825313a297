#pragma once

#include <algorithm>

namespace greenveil {

/// A slowly changing parameter, followed by recursive maximum likelihood.
class Learned {
 public:
  Learned(double value, double variance, double lowest, double highest)
      : value_(value), variance_(variance), widest_(variance), lowest_(lowest), highest_(highest) {}

  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] double variance() const { return variance_; }

  /// `score` is the slope of an observation's log-likelihood. Its square stands for the information that it
  /// carries.
  void learn(double score) {
    variance_ /= 1 + variance_ * score * score;
    value_ = std::clamp(value_ + variance_ * score, lowest_, highest_);
  }

  void drift(double variance) { variance_ = std::min(widest_, variance_ + variance); }

 private:
  double value_;
  double variance_;
  double widest_;
  double lowest_;
  double highest_;
};

}  // namespace greenveil

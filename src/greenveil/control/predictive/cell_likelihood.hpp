#pragma once

#include <cstdint>
#include <map>
#include <tuple>
#include <vector>

#include "greenveil/privacy/release.hpp"

namespace greenveil {

/// Answers to be expected from outside a queue.
struct Others {
  double mean = 0;
  double clump = 0;  ///< The chance of something unrelated, such as a queue at a junction further up.
};

/// One released count, and how likely it is if so many vehicles answered.
class NoisyCount {
 public:
  /// `chances` is by the size of the noise, and must outlive it.
  NoisyCount(int value, double variance, const std::vector<float>& chances)
      : value_(value), variance_(variance), chances_(&chances) {}

  [[nodiscard]] int value() const { return value_; }
  [[nodiscard]] double variance() const { return variance_; }

  /// By the number of vehicles in the cell, from 0 to `most`, if each answers with the chance `answering`,
  /// and `others` more answers are to be expected.
  [[nodiscard]] std::vector<float> likelihoods(size_t most, double answering, const Others& others) const;

  /// The number that answered, if `expected` were to be expected.
  [[nodiscard]] double answers(double expected) const;

 private:
  [[nodiscard]] float given(int answers) const;
  [[nodiscard]] int most_answers() const;

  int value_;
  double variance_;
  const std::vector<float>* chances_;
};

/// Keeps a table for each law of noise that it has met.
class NoiseTables {
 public:
  /// The result is valid until the next `forget_if_large`.
  [[nodiscard]] NoisyCount read(const NoisySum& sum);
  void forget_if_large();

 private:
  std::map<std::tuple<double, double, double>, std::vector<float>> tables_;
};

}  // namespace greenveil

#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "greenveil/privacy/random.hpp"

namespace greenveil {

/// How many answers each of some cells would get on average.
using Rates = std::vector<double>;

/// Works back from released sums to the rates behind them, through both the privacy noise and the chance of
/// who was connected.
class NoisyHistogram {
 public:
  static constexpr size_t kDraws = 400;

  /// Fills in one guess at the cells' shares, before any answer is known.
  using Guess = std::function<void(std::span<double>)>;

  /// `random` must outlive it.
  NoisyHistogram(double epsilon, double noise_draws, Random& random);

  [[nodiscard]] double noise_variance() const { return variance_; }

  /// Draws from the posterior. The true shares may stray from a guess as far as `firmness` answers would, so
  /// enough answers overrule any guess.
  [[nodiscard]] std::vector<Rates> draw_rates(std::span<const int64_t> sums, const Guess& guess,
                                              double firmness);

  /// The same for one cell's share of a total, of which there are draws already.
  [[nodiscard]] std::vector<double> draw_share(int64_t sum, const std::vector<double>& totals,
                                               const std::function<double()>& guess);

 private:
  /// The chance of `sum` if the rate is gamma with this mean and shape. Leaves that of each true count.
  double weigh(int64_t sum, double mean, double shape);
  [[nodiscard]] double draw_rate(int64_t sum, double mean, double shape);
  [[nodiscard]] size_t draw_index(const std::vector<double>& running_total);

  Random& random_;
  double variance_;
  std::vector<double> noise_;  ///< The chance of each size of it.
  int64_t least_count_ = 0;
  std::vector<double> counts_;  ///< A running total of their chances, from the least.
};

}  // namespace greenveil

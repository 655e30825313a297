#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "greenveil/control/settings.hpp"
#include "greenveil/privacy/random.hpp"
#include "greenveil/privacy/release.hpp"

namespace greenveil {

/// One round's sums over the queued vehicles of one stream.
struct StreamSums {
  NoisySum queued;         ///< eta_k.
  NoisySum positions;      ///< P_k.
  NoisySum arrival_times;  ///< T_k.
  double red_elapsed_s = 0;
  double unheard_s = 0;  ///< The start of the red, whose arrivals have no budget left to answer with.
};

/// The joint maximum-likelihood estimator of Section 4.1. A stream's rate, for one lane, is its share times
/// the total rate. Every result is finite and in range, whatever the sums.
class ArrivalEstimator {
 public:
  /// `lanes` has an entry for each stream; one with no lanes has no share.
  ArrivalEstimator(std::vector<size_t> lanes, const ControlSettings& settings);

  void add(std::vector<StreamSums> round);

  /// gamma: Eq. 6, or its correction for lanes and red time.
  [[nodiscard]] const std::vector<double>& shares() const { return shares_; }

  /// lambda_0 of Eq. 11, or the last one known when the sums give none. None before the first.
  [[nodiscard]] std::optional<double> total_rate() const { return total_rate_; }

  /// Section 4.3.2: rates from true sums that could have led to the latest release. Needs a total rate.
  [[nodiscard]] std::vector<double> sample_total_rates(size_t count, Random& random) const;

 private:
  void update_shares();
  [[nodiscard]] double max_total_rate() const;

  /// What a second of arrival time counts for in Eq. 11: the stream's share, corrected for any clipping.
  [[nodiscard]] double time_weight(size_t stream, const StreamSums& sums) const;

  /// The two sides of the fraction in Eq. 11, with the variance of the noise on each.
  struct Pool {
    double positions = 0;
    double weighted_times = 0;
    double positions_variance = 0;
    double weighted_times_variance = 0;

    [[nodiscard]] std::optional<double> rate() const;
  };
  [[nodiscard]] Pool pool_from(size_t first_age) const;

  std::vector<size_t> lanes_;
  ControlSettings settings_;
  std::deque<std::vector<StreamSums>> rounds_;  ///< Newest first.
  std::vector<double> shares_;
  std::optional<double> total_rate_;
};

}  // namespace greenveil

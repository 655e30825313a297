#include "greenveil/control/paper/arrival_estimator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

namespace greenveil {
namespace {

constexpr int kMaxDraws = 20;
constexpr int kClippingPasses = 4;

double finite_or_zero(double value) { return std::isfinite(value) ? value : 0; }

/// Remark 1: the release less a draw of its noise, drawn again while that is negative.
double plausible_true_sum(const NoisySum& sum, Random& random) {
  for (int draw = 0; draw < kMaxDraws; ++draw) {
    const double value = sum.value - sum.noise.sample(random);
    if (value >= 0) return value;
  }
  return 0;
}

/// The part of a sum of positions that clipping at `bound` leaves, for Poisson arrivals with `queue` expected
/// by the end of red. A vehicle has j ahead of it with probability P(more than j arrive) / queue.
double kept_of_positions(double queue, double bound) {
  if (queue < 1e-3) return 1;
  double mean = bound;
  double exactly = std::exp(-queue);
  double more = 1 - exactly;
  for (int ahead = 0; ahead < bound; ++ahead) {
    mean -= (bound - ahead) * more / queue;
    exactly *= queue / (ahead + 1);
    more -= exactly;
  }
  return std::clamp(mean / (queue / 2), 0.0, 1.0);
}

}  // namespace

ArrivalEstimator::ArrivalEstimator(std::vector<size_t> lanes, const ControlSettings& settings)
    : lanes_(std::move(lanes)), settings_(settings), shares_(lanes_.size(), 0) {
  update_shares();
}

void ArrivalEstimator::add(std::vector<StreamSums> round) {
  rounds_.push_front(std::move(round));
  if (std::cmp_greater(rounds_.size(), std::max(settings_.history, settings_.rate_history)))
    rounds_.pop_back();
  update_shares();
  // How much was clipped depends on the rate being estimated, so the two are refined in turn.
  const int passes = settings_.mechanism == Mechanism::kSecure ? kClippingPasses : 1;
  for (int pass = 0; pass < passes; ++pass) {
    if (const std::optional<double> rate = pool_from(0).rate()) total_rate_ = rate;
    if (total_rate_) total_rate_ = std::clamp(*total_rate_, 0.0, max_total_rate());
  }
}

double ArrivalEstimator::time_weight(size_t stream, const StreamSums& sums) const {
  if (settings_.mechanism != Mechanism::kSecure) return shares_[stream];
  const double queue = shares_[stream] * total_rate_.value_or(0) * sums.red_elapsed_s;
  // Arrival times are uniform over the red, and clipped at phi of it.
  const double phi = std::min(1.0, settings_.time_bound);
  return shares_[stream] * kept_of_positions(queue, settings_.position_bound) / (phi * (2 - phi));
}

void ArrivalEstimator::update_shares() {
  const size_t depth = std::min<size_t>(rounds_.size(), settings_.history);
  for (size_t stream = 0; stream < lanes_.size(); ++stream) {
    double queued = 0;
    double red_s = 0;
    for (size_t age = 0; age < depth; ++age) {
      queued += finite_or_zero(rounds_[age][stream].queued.value);
      red_s += rounds_[age][stream].red_elapsed_s - rounds_[age][stream].unheard_s;
    }
    const double exposure = settings_.share_rule == ShareRule::kLiteral
                                ? 1
                                : static_cast<double>(lanes_[stream]) * std::max(1.0, red_s);
    shares_[stream] = lanes_[stream] == 0 ? 0 : std::max(0.0, queued) / exposure;
  }
  if (std::ranges::max(shares_) <= 0) {
    std::ranges::transform(lanes_, shares_.begin(), [](size_t lanes) { return lanes > 0 ? 1.0 : 0.0; });
  }
  const double total = std::accumulate(shares_.begin(), shares_.end(), 0.0);
  for (double& share : shares_) share = total > 0 ? share / total : 0;
}

double ArrivalEstimator::max_total_rate() const {
  const double largest = std::ranges::max(shares_);
  return largest > 0 ? settings_.max_lane_rate / largest : 0;
}

std::optional<double> ArrivalEstimator::Pool::rate() const {
  const double rate = positions / weighted_times;
  if (!(weighted_times > 0 && positions >= 0 && std::isfinite(rate))) return std::nullopt;
  return rate;
}

ArrivalEstimator::Pool ArrivalEstimator::pool_from(size_t first_age) const {
  Pool pool;
  for (size_t age = first_age; age < std::min<size_t>(rounds_.size(), settings_.rate_history); ++age) {
    for (size_t stream = 0; stream < lanes_.size(); ++stream) {
      if (lanes_[stream] == 0) continue;
      const StreamSums& sums = rounds_[age][stream];
      pool.positions += sums.positions.value;
      pool.positions_variance += sums.positions.noise.variance();
      const double weight = time_weight(stream, sums);
      pool.weighted_times += weight * sums.arrival_times.value;
      pool.weighted_times_variance += weight * weight * sums.arrival_times.noise.variance();
    }
  }
  return pool;
}

std::vector<double> ArrivalEstimator::sample_total_rates(size_t count, Random& random) const {
  const double highest = max_total_rate();
  const Pool earlier = pool_from(1);
  std::vector<double> weights;
  for (const StreamSums& sums : rounds_.front()) weights.push_back(time_weight(weights.size(), sums));
  std::normal_distribution<double> normal;
  std::vector<double> rates(count, total_rate_.value());
  for (double& rate : rates) {
    for (int draw = 0; draw < kMaxDraws; ++draw) {
      // The noise on earlier rounds is a sum of many terms, so one normal draw stands for it.
      Pool pool{earlier.positions + std::sqrt(earlier.positions_variance) * normal(random),
                earlier.weighted_times + std::sqrt(earlier.weighted_times_variance) * normal(random)};
      for (size_t stream = 0; stream < lanes_.size(); ++stream) {
        if (lanes_[stream] == 0) continue;
        pool.positions += plausible_true_sum(rounds_.front()[stream].positions, random);
        pool.weighted_times +=
            weights[stream] * plausible_true_sum(rounds_.front()[stream].arrival_times, random);
      }
      const std::optional<double> drawn = pool.rate();
      if (!drawn || *drawn > highest) continue;
      rate = *drawn;
      break;
    }
  }
  return rates;
}

}  // namespace greenveil

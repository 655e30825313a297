#include "greenveil/control/paper/timing_cuts.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "greenveil/control/paper/small_simplex.hpp"
#include "greenveil/control/paper/timing_lp.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostStreams = 40;
constexpr size_t kMostStepsAStream = 200;
constexpr double kCutTolerance = 1e-10;

/// constant + weights . x, where x holds each stream's green and then each one's expected residual queue.
struct Linear {
  std::vector<double> weights;
  double constant = 0;

  [[nodiscard]] double at(const std::vector<double>& point) const {
    return std::inner_product(weights.begin(), weights.end(), point.begin(), constant);
  }

  Linear& add(const Linear& other, double factor) {
    for (size_t index = 0; index < weights.size(); ++index) weights[index] += factor * other.weights[index];
    constant += factor * other.constant;
    return *this;
  }
};

class CutSolver {
 public:
  explicit CutSolver(const TimingProblem& problem)
      : problem_(problem),
        count_(problem.streams.size()),
        zero_{std::vector(2 * count_, 0.0)},
        cost_(zero_),
        rates_(problem.total_rates) {
    std::ranges::sort(rates_, std::greater());
    highest_totals_.resize(rates_.size() + 1);
    std::partial_sum(rates_.begin(), rates_.end(), highest_totals_.begin() + 1);
    lay_out_rings();
  }

  /// Empty if rounding keeps it from the optimum.
  std::vector<double> greens_s() {
    std::vector<double> lowest(2 * count_, 0);
    std::ranges::transform(problem_.streams, lowest.begin(), &TimingStream::min_green_s);
    SmallSimplex simplex(cost_.weights, lowest);
    for (size_t step = 0; step < kMostStepsAStream * count_; ++step) {
      find_worst_broken(simplex.point());
      if (shortfall_ <= kCutTolerance)
        return {simplex.point().begin(), simplex.point().begin() + static_cast<std::ptrdiff_t>(count_)};
      if (!simplex.enforce(broken_.weights, shortfall_)) break;
    }
    return {};
  }

 private:
  /// Each start, and each barrier, is a sum of the greens and clearances before it.
  void lay_out_rings() {
    starts_.resize(count_);
    Linear barrier = zero_;
    for (const Group& group : problem_.groups) {
      std::vector<Linear> ends;
      for (const std::vector<size_t>& ring : group.rings) {
        if (ring.empty()) continue;
        Linear& time = ends.emplace_back(barrier);
        for (const size_t stream : ring) {
          starts_[stream] = time;
          cost_.add(time, problem_.streams[stream].queued + kTieBreak);
          cost_.weights[count_ + stream] = problem_.max_cycle_s;
          time.weights[stream] += 1;
          time.constant += problem_.streams[stream].clearance_s();
        }
      }
      barrier = ends.front();
      cost_.add(barrier, kTieBreak);
      for (size_t ring = 1; ring < ends.size(); ++ring) keep_between(ends[ring].add(barrier, -1), 0, 0);
    }
    keep_between(barrier, problem_.min_cycle_s, problem_.max_cycle_s);
  }

  void keep_between(const Linear& value, double low, double high) {
    limits_.push_back(value);
    limits_.back().constant -= low;
    limits_.emplace_back(zero_).add(value, -1).constant += high;
  }

  void find_worst_broken(const std::vector<double>& point) {
    shortfall_ = 0;
    for (const Linear& limit : limits_) {
      if (is_worst(-limit.at(point))) broken_ = limit;
    }
    for (size_t stream = 0; stream < count_; ++stream) {
      if (is_worst(problem_.streams[stream].min_green_s - point[stream]))
        (broken_ = zero_).weights[stream] = 1;
      if (is_worst(point[stream] - problem_.streams[stream].max_green_s))
        (broken_ = zero_).weights[stream] = -1;
    }
    if (shortfall_ > kCutTolerance) return;
    for (size_t stream = 0; stream < count_; ++stream) try_cut(stream, point);
  }

  /// The scenarios that overflow are those with the highest rates, so their running total gives the tightest
  /// cut.
  void try_cut(size_t index, const std::vector<double>& point) {
    const TimingStream& stream = problem_.streams[index];
    const double arrivals_per_rate = stream.share * (starts_[index].at(point) + stream.red_elapsed_s);
    const double capacity = stream.capacity(point[index]);
    const auto overflowing = std::ranges::partition_point(
                                 rates_, [&](double rate) { return rate * arrivals_per_rate > capacity; }) -
                             rates_.begin();
    const double mean_rate = highest_totals_[overflowing] / static_cast<double>(rates_.size());
    const double share = static_cast<double>(overflowing) / static_cast<double>(rates_.size());
    if (!is_worst(mean_rate * arrivals_per_rate - share * capacity - point[count_ + index])) return;
    (broken_ = zero_).add(starts_[index], -mean_rate * stream.share);
    broken_.weights[index] += share / stream.headway_s;
    broken_.weights[count_ + index] = 1;
  }

  bool is_worst(double shortfall) {
    if (shortfall <= shortfall_) return false;
    shortfall_ = shortfall;
    return true;
  }

  const TimingProblem& problem_;
  size_t count_;
  Linear zero_;
  Linear cost_;
  std::vector<double> rates_;           ///< Highest first.
  std::vector<double> highest_totals_;  ///< Of the first so many.
  std::vector<Linear> starts_;
  std::vector<Linear> limits_;  ///< None may be negative.
  Linear broken_;
  double shortfall_ = 0;
};

}  // namespace

Timing solve_by_cuts(const TimingProblem& problem) {
  validate(problem);
  const std::vector<double> greens_s =
      problem.streams.size() <= kMostStreams ? CutSolver(problem).greens_s() : std::vector<double>();
  return greens_s.empty() ? solve_whole_lp(problem) : timing_of(problem, greens_s);
}

}  // namespace greenveil

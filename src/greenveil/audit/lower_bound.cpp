#include "greenveil/audit/lower_bound.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <span>

namespace greenveil {
namespace {

using Trials = std::span<const Scores>;

constexpr size_t kThresholds = 200;

/// Guesses "answered" when the score is at least the threshold. A `reversed` test looks at its "no" instead.
struct Test {
  size_t score = 0;
  double threshold = 0;
  bool reversed = false;
};

double bound_from(const Test& test, Trials answered, Trials zeros, double confidence) {
  const auto hits = [&](Trials trials) {
    return static_cast<double>(std::ranges::count_if(trials, [&](const Scores& scores) {
      return (scores[test.score] >= test.threshold) != test.reversed;
    }));
  };
  const double right = hits(test.reversed ? zeros : answered);
  const double wrong = hits(test.reversed ? answered : zeros);
  if (right <= wrong) return 0;
  const auto trials = static_cast<double>(answered.size());
  const double tail = (1 - confidence) / 2;
  const double right_at_least = boost::math::ibeta_inv(right, trials - right + 1, tail);
  const double wrong_at_most = boost::math::ibetac_inv(wrong + 1, trials - wrong, tail);
  return std::max(0.0, std::log(right_at_least / wrong_at_most));
}

Test best_test(Trials answered, Trials zeros, double confidence) {
  Test best;
  double best_bound = 0;
  for (size_t score = 0; score < answered.front().size(); ++score) {
    std::vector<double> values;
    for (const Trials trials : {answered, zeros}) {
      for (const Scores& scores : trials) values.push_back(scores[score]);
    }
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    for (size_t rank = 0; rank < values.size(); rank += 1 + values.size() / kThresholds) {
      for (const bool reversed : {false, true}) {
        const Test test{score, values[rank], reversed};
        const double bound = bound_from(test, answered, zeros, confidence);
        if (bound > best_bound) best = test;
        best_bound = std::max(best_bound, bound);
      }
    }
  }
  return best;
}

}  // namespace

double epsilon_lower_bound(const std::vector<Scores>& answered, const std::vector<Scores>& zeros,
                           double confidence) {
  if (answered.size() != zeros.size() || answered.size() < 4)
    throw std::invalid_argument("an audit needs equal, larger samples");
  const size_t training = answered.size() / 4;
  const Test test = best_test(Trials(answered).first(training), Trials(zeros).first(training), confidence);
  return bound_from(test, Trials(answered).subspan(training), Trials(zeros).subspan(training), confidence);
}

}  // namespace greenveil

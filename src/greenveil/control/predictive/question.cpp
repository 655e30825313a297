#include "greenveil/control/predictive/question.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/privacy/query.hpp"

namespace greenveil {

int Question::near_s() const {
  int near_s = 0;
  for (const Band& band : bands) near_s = band.slow_only ? near_s : band.to_s;
  return near_s;
}

double QueueShape::ahead_of(double time_s) const {
  const double true_s = time_s - std::clamp(time_s / 2 - green_s / 4, 0.0, green_s);
  return lanes * true_s / kQueueHeadwayS;
}

void weigh_by(const Question::Band& band, const NoisyCount& count, const QueueShape& shape,
              double penetration, const Others& others, QueueBelief::Weights& weights) {
  constexpr auto kLongest = static_cast<float>(QueueBelief::kLengths - 1);
  // Those who are up to speed lead those who are not, by about this share of the green so far.
  constexpr double kUpToSpeed = 0.6;
  const double moving = band.slow_only ? shape.lanes * kUpToSpeed * shape.green_s / kQueueHeadwayS : 0;
  const auto first = static_cast<float>(std::max(shape.ahead_of(band.from_s), moving));
  const float last = std::min(kLongest, static_cast<float>(shape.ahead_of(band.to_s)));
  const auto fresh = static_cast<float>(shape.most_fresh);
  const auto spent_share = static_cast<float>(1 - shape.fresh_share);
  const float most = std::clamp(last - first, 0.0F, fresh);
  const std::vector<float> likelihoods =
      count.likelihoods(static_cast<size_t>(most) + 1, penetration, others);
  for (int length = 0; length < static_cast<int>(weights.size()); ++length) {
    const auto back = static_cast<float>(length);
    const float inside =
        std::clamp(std::min(back, last) - std::max({first, back - fresh, back * spent_share}), 0.0F, most);
    const auto whole = static_cast<int>(inside);
    weights[length] *= likelihoods[whole] +
                       (inside - static_cast<float>(whole)) * (likelihoods[whole + 1] - likelihoods[whole]);
  }
}

}  // namespace greenveil

#include "greenveil/control/predictive/queue_belief.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {
namespace {

constexpr float kNegligible = 1e-6F;

}  // namespace

void QueueBelief::clear() {
  chances_.fill(0);
  chances_.front() = 1;
  top_ = 0;
  mean_ = 0;
}

void QueueBelief::shift(bool longer, float chance) {
  if (longer) {
    const float kept = top_ + 1 == kLengths ? chance * chances_.back() : 0;
    top_ = std::min(top_ + 1, kLengths - 1);
    for (size_t length = top_; length > 0; --length)
      chances_[length] += chance * (chances_[length - 1] - chances_[length]);
    chances_.front() *= 1 - chance;
    chances_.back() += kept;
    return;
  }
  const float kept = chance * chances_.front();
  for (size_t length = 0; length < top_; ++length)
    chances_[length] += chance * (chances_[length + 1] - chances_[length]);
  chances_[top_] *= 1 - chance;
  chances_.front() += kept;
}

void QueueBelief::arrive(double vehicles) {
  // Small chances, one after another, scatter as random arrivals do.
  constexpr double kLargestChance = 0.25;
  const int steps = static_cast<int>(std::ceil(std::min<double>(vehicles, kLengths) / kLargestChance));
  for (int step = 0; step < steps; ++step) shift(true, static_cast<float>(std::min(1.0, vehicles / steps)));
  summarise();
}

double QueueBelief::depart(double vehicles) {
  const double before = mean_;
  for (int whole = 0; whole < vehicles && top_ > 0; ++whole)
    shift(false, static_cast<float>(std::min(1.0, vehicles - whole)));
  summarise();
  return std::max(0.0, before - mean_);
}

void QueueBelief::assign(const Weights& weights) {
  const float total = std::accumulate(weights.begin(), weights.end(), 0.0F);
  if (!std::isnormal(total)) return;
  std::ranges::transform(weights, chances_.begin(), [&](float weight) { return weight / total; });
  top_ = kLengths - 1;
  summarise();
}

void QueueBelief::summarise() {
  for (; top_ > 0 && chances_[top_] < kNegligible; --top_) {
    chances_[top_ - 1] += chances_[top_];
    chances_[top_] = 0;
  }
  float mean = 0;
  for (size_t length = 1; length <= top_; ++length) mean += static_cast<float>(length) * chances_[length];
  mean_ = mean;
}

double QueueBelief::leaving(double room) const {
  double left = 0;
  double longer = 1;
  for (size_t length = 0; length < top_ && static_cast<double>(length) < room; ++length) {
    longer -= chances_[length];
    left += longer * std::min(1.0, room - static_cast<double>(length));
  }
  return left;
}

}  // namespace greenveil

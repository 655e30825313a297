#include "greenveil/control/predictive/queue_filter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace greenveil {
namespace {

/// The mean length, in places, of a queue that nothing has foretold.
constexpr double kSurprisePlaces = 12;
constexpr double kMostSurprise = 0.3;
constexpr double kRarest = 0.02;
/// The weight of the latest green, or question, in what is usual here.
constexpr double kLatestGreen = 0.2;
constexpr double kLatestQuestion = 0.1;

}  // namespace

QueueFilter::QueueFilter(const PredictiveOptions& options)
    : least_surprise_(options.surprise),
      surprise_(options.surprise),
      cases_{{{1, 0.81}, {0.68, 0.15}, {0.18, 0.04}}} {
  for (Case& each : cases_) each.chance = each.usual;
}

template <typename Figure>
double QueueFilter::average(Figure figure) const {
  double total = 0;
  for (const Case& each : cases_) total += each.chance * figure(each);
  return total;
}

double QueueFilter::mean() const {
  return average([](const Case& each) { return each.queue.mean(); });
}
double QueueFilter::likely() const {
  constexpr double kUnlikely = 0.25;
  double total = 0;
  double longer = 1;
  for (size_t length = 0; length < QueueBelief::kLengths && longer > kUnlikely; ++length)
    total += longer -= average([&](const Case& each) { return each.queue.chances()[length]; });
  return total;
}

double QueueFilter::fresh_share() const {
  return std::min(1.0, (average([](const Case& each) { return each.fresh; }) + 1e-3) / (mean() + 1e-3));
}
double QueueFilter::pace() const {
  return average([](const Case& each) { return each.pace; });
}

double QueueFilter::chance_above(double vehicles, double room) const {
  return average([&](const Case& each) {
    const double gone = vehicles + each.pace * room;
    return each.queue.leaving(gone + 1) - each.queue.leaving(gone);
  });
}

double QueueFilter::served(double room, double arriving) const {
  return average([&](const Case& each) {
    const double spare = each.pace * room - arriving;
    return arriving + (spare > 0 ? each.queue.leaving(spare) : spare);
  });
}

double QueueFilter::fresh_among(double first) const {
  return average([&](const Case& each) {
    return std::max(0.0, each.fresh - each.queue.mean() + each.queue.leaving(first));
  });
}

/// What held a queue up in one green often does in the next.
void QueueFilter::start_green() {
  constexpr double kStays = 0.6;
  QueueBelief::Weights mixed{};
  for (const Case& each : cases_) {
    for (size_t length = 0; length < mixed.size(); ++length)
      mixed[length] += static_cast<float>(each.chance) * each.queue.chances()[length];
  }
  const double mixed_fresh = fresh_among(QueueBelief::kLengths);
  for (Case& each : cases_) {
    each.usual += kLatestGreen * ((1 - 3 * kRarest) * each.chance + kRarest - each.usual);
    const double stayed = kStays * each.chance;
    const double came = (1 - kStays) * each.usual;
    QueueBelief::Weights weights = each.queue.chances();
    for (size_t length = 0; length < weights.size(); ++length)
      weights[length] = static_cast<float>(stayed * weights[length] + came * mixed[length]);
    each.queue.assign(weights);
    each.chance = stayed + came;
    each.fresh = (stayed * each.fresh + came * mixed_fresh) / each.chance;
    each.service = 0;
  }
}

void QueueFilter::arrive(double vehicles, bool asked) {
  for (Case& each : cases_) {
    each.queue.arrive(vehicles);
    each.fresh += asked ? 0 : vehicles;
  }
  fresh_ += asked ? 0 : vehicles;
}

double QueueFilter::depart(double room, double regular) {
  double left = 0;
  for (Case& each : cases_) {
    const double own_room = each.pace * room;
    const double steady = own_room * regular * each.pace;
    const double whole = std::floor(each.service += steady);
    each.service -= whole;
    left += each.chance * each.queue.depart(whole + own_room - steady);
    each.fresh = std::min(each.fresh, each.queue.mean());
  }
  return left;
}

void QueueFilter::clear() {
  for (Case& each : cases_) {
    each.queue.clear();
    each.fresh = 0;
  }
  fresh_ = 0;
}

void QueueFilter::occupy(float chance) {
  for (Case& each : cases_) {
    if (each.queue.chance_of_any() > 0.99) continue;
    QueueBelief::Weights weights = each.queue.chances();
    weights[1] += chance * std::exchange(weights[0], 0);
    each.queue.assign(weights);
  }
}

void QueueFilter::hear(const Question& question, std::span<const Heard> heard, double lanes, double answering,
                       bool spends, double doubt) {
  const auto likelihoods = [&](const QueueShape& shape) {
    QueueBelief::Weights weights;
    weights.fill(1);
    for (size_t band = 0; band < heard.size(); ++band)
      weigh_by(question.bands[band], heard[band].count, shape, answering, heard[band].others, weights);
    return weights;
  };
  // Whatever was believed, the queue may be of any length, and silent but for those who came last.
  QueueBelief::Weights surprises{};
  if (question.whole_queue()) {
    surprises = likelihoods({lanes, 0, 1, std::max(1.0, fresh_)});
    const auto longer = static_cast<float>(1 - 1 / (1 + kSurprisePlaces * lanes));
    float chance = static_cast<float>(doubt * surprise_) * (1 - longer);
    for (float& weight : surprises) weight *= std::exchange(chance, chance * longer);
  }
  double total = 0;

  for (Case& each : cases_) {
    const double fresh_share = spends ? std::min(1.0, (each.fresh + 1e-3) / (each.queue.mean() + 1e-3)) : 1;
    const QueueShape shape{lanes, question.green_s * each.pace, fresh_share,
                           spends ? fresh_ + 2 * std::sqrt(fresh_) + 1 : 1e9};
    QueueBelief::Weights weights = likelihoods(shape);
    // Such a queue is there because it hardly leaves.
    const float prone = &each == &cases_.back() ? 1 : 0;
    for (size_t length = 0; length < weights.size(); ++length)
      weights[length] = static_cast<float>(each.chance) * weights[length] * each.queue.chances()[length] +
                        prone * surprises[length];

    total += each.chance = 1e-30 + std::accumulate(weights.begin(), weights.end(), 0.0F);
    each.queue.assign(weights);
    const double beyond = each.queue.mean() - each.queue.leaving(shape.ahead_of(question.bands.back().to_s));
    each.fresh = std::min(fresh_share * each.queue.mean(), beyond);
  }
  for (Case& each : cases_) each.chance = (each.chance / total + 1e-6) / (1 + 3e-6);
  if (!question.whole_queue()) return;
  fresh_ = 0;
  const double surprised = std::accumulate(surprises.begin(), surprises.end(), 0.0F);
  surprise_ = std::clamp(surprise_ + kLatestQuestion * (surprised / total - doubt * surprise_),
                         least_surprise_, kMostSurprise);
}

}  // namespace greenveil

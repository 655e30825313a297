#include "greenveil/control/predictive/penetration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {
namespace {

/// Of a neighbour that has gone quiet.
constexpr double kMemoryS = 7200;

}  // namespace

Penetration::Penetration(std::string signal, Neighbourhood& neighbourhood)
    : signal_(std::move(signal)), neighbourhood_(neighbourhood) {
  pool(0);
}

void Penetration::start_from(const SurveyedTraffic::Measured& surveyed) {
  // Levels are a quarter apart, and the share may have grown since.
  constexpr double kLeastSpread = 0.15;
  const double spread = std::hypot(kLeastSpread, surveyed.deviation / surveyed.value);
  for (size_t level = 0; level < log_prior_.size(); ++level)
    log_prior_[level] =
        -std::pow(std::log(PenetrationEvidence::level(level) / surveyed.value) / spread, 2) / 2;
  pool(0);
}

void Penetration::publish(const ByPenetration& log_likelihood, double now_s) {
  PenetrationEvidence& own = neighbourhood_.evidence[signal_];
  const double best = std::ranges::max(log_likelihood);
  std::ranges::transform(log_likelihood, own.log_likelihood.begin(),
                         [&](double value) { return value - best; });
  own.as_of_s = now_s;
}

void Penetration::pool(double now_s) {
  chances_ = log_prior_;
  for (const auto& [signal, evidence] : neighbourhood_.evidence) {
    const double share = std::exp(-std::max(0.0, now_s - evidence.as_of_s) / kMemoryS);
    for (size_t level = 0; level < chances_.size(); ++level)
      chances_[level] += share * evidence.log_likelihood[level];
  }
  const double top = std::ranges::max(chances_);
  for (double& chance : chances_) chance = std::exp(chance - top);
  const double total = std::accumulate(chances_.begin(), chances_.end(), 0.0);
  mean_ = 0;
  double higher = 0;
  for (size_t level = 0; level < chances_.size(); ++level) {
    chances_[level] /= total;
    mean_ += chances_[level] * PenetrationEvidence::level(level);
    if (higher < 0.9) at_least_ = PenetrationEvidence::level(level);
    higher += chances_[level];
  }
}

}  // namespace greenveil

#include "greenveil/control/predictive/group_model.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace greenveil {
namespace {

// In vehicles a second a lane.
constexpr double kPermissiveDischarge = 0.42;  ///< With nothing to yield to.
constexpr double kProtectedDischarge = 0.49;
constexpr double kMostArriving = 0.6;

/// The variance that the log of a discharge rate, and of the sparseness, gains each second.
constexpr double kDischargeDrift = 1e-5;
constexpr double kSparsenessDrift = 1e-4;

}  // namespace

GroupModel::GroupModel(LaneGroup group, double guessed_rate, PenetrationSurvey& survey,
                       const Platoons& platoons)
    : group_(std::move(group)),
      survey_(survey),
      platoons_(platoons),
      answer_rate_(guessed_rate / 2),
      log_discharge_{Learned(std::log(kPermissiveDischarge), 0.05, std::log(0.03), std::log(0.6)),
                     Learned(std::log(kProtectedDischarge), 0.03, std::log(0.15), std::log(0.7))},
      log_sparseness_(0, 0.3, -2, 2),
      own_share_(group_.own_share),
      offered_rate_(2 * guessed_rate) {
  refresh_rates();
}

void GroupModel::refresh_rates() {
  for (const int rank : {1, 2}) discharge_rates_[rank] = lanes() * std::exp(log_discharge_[rank - 1].value());
  const double learned = 1 / (1 + (1 / survey_.value() - 1) * std::exp(log_sparseness_.value()));
  // Vehicles cannot go on arriving much faster than the greens could take them, so frequent answers mean that
  // many answer.
  const double implied = answer_rate_.level() / (1.3 * offered_rate_ + 0.02 * lanes());
  penetration_ = std::min(PenetrationSurvey::kHighest, std::max(learned, implied));
  connected_rate_ = std::min(answer_rate_.value(), penetration_ * kMostArriving * lanes());
}

double GroupModel::arrivals_in(int second) const {
  const double expected = arrival_rate() * platoons_[second];
  return second < covered_s_ ? announced_[second] + (1 - penetration_) * expected : expected;
}

double GroupModel::advance(int rank, double unhindered_share) {
  rank_ = rank;
  green_s_ = rank > 0 ? green_s_ + 1 : 0;
  red_s_ = rank > 0 ? 0 : red_s_ + 1;
  if (rank > 0 && since_heard_s_ > 6) spent_one_waits_ = false;
  const double capacity = green_s_ > kStartUpS ? discharge_rates_[rank] * unhindered_share : 0;
  offered_rate_ += (capacity - offered_rate_) / 300;

  const double arrivals = arrivals_in(0);
  const double before = queue_.mean();
  const bool flows_freely = capacity > 0.3 * lanes();
  by_arrivals_ += (arrivals - announced_[0]) * (flows_freely ? 1 - queue_.chance_empty() : 1);
  queue_.arrive(arrivals, covered_s_ > 0, flows_freely);
  discharge(capacity);
  const double departures = std::max(0.0, before + arrivals - queue_.mean());
  served_unseen_ += departures;

  std::shift_left(announced_.begin(), announced_.end(), 1);
  announced_.back() = 0;
  covered_s_ = std::max(0, covered_s_ - 1);
  ++since_heard_s_;
  ++since_tail_s_;
  ++since_survey_s_;
  return departures;
}

void GroupModel::discharge(double capacity) {
  if (capacity <= 0) {
    service_credit_ = 0.5;
    return;
  }
  // A protected queue leaves almost like clockwork; one that yields, by fits and starts.
  const double success = rank_ == 2 ? 0.85 : 0.5;
  const double waiting = 1 - queue_.chance_empty();
  service_credit_ += capacity / success;
  while (service_credit_ >= 1) {
    service_credit_ -= 1;
    if (queue_.mean() > 0) queue_.serve(success);
  }
  by_discharge_[rank_ - 1] -= capacity * waiting;
  // A queue that has cleared no longer depends on any rate.
  scale_slopes(waiting > 0 ? (1 - queue_.chance_empty()) / waiting : 0);
}

void GroupModel::scale_slopes(double factor) {
  by_arrivals_ *= factor;
  for (double& slope : by_discharge_) slope *= factor;
}

void GroupModel::learn(const Correction& correction) {
  const double variance = std::max(1e-3, correction.prior_variance);
  // Only the number of answers moves their rate. Where they stand says how many vehicles did not answer.
  answer_rate_.add(correction.answers, correction.answers_expected / connected_rate_, since_heard_s_);
  log_sparseness_.drift(kSparsenessDrift * since_heard_s_);
  log_sparseness_.learn((1 - penetration_) * by_arrivals_ * correction.queue_change / variance -
                        correction.connected_excess);
  for (const int kind : {0, 1}) {
    log_discharge_[kind].drift(kDischargeDrift * since_heard_s_);
    log_discharge_[kind].learn(by_discharge_[kind] * correction.queue_change / variance);
  }
  scale_slopes(std::min(1.0, correction.posterior_variance / variance));
  served_unseen_ /= 2;
  since_heard_s_ = 0;
  refresh_rates();
}

}  // namespace greenveil

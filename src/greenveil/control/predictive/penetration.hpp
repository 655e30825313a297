#pragma once

#include <string>

#include "greenveil/control/predictive/demand_belief.hpp"

namespace greenveil {

/// The share of vehicles that are connected, from this signal's queues and its neighbours'. Until they tell,
/// every level from 1% to 100% is as likely as any other.
class Penetration {
 public:
  /// The neighbourhood must outlive it.
  Penetration(std::string signal, Neighbourhood& neighbourhood);

  /// In place of knowing nothing.
  void start_from(const SurveyedTraffic::Measured& surveyed);

  /// What this signal has found in all.
  void publish(const ByPenetration& log_likelihood, double now_s);

  /// Takes in what has been published since, here and by the neighbours.
  void pool(double now_s);

  [[nodiscard]] const ByPenetration& chances() const { return chances_; }
  [[nodiscard]] double mean() const { return mean_; }

  /// It is at least this, nine times in ten.
  [[nodiscard]] double at_least() const { return at_least_; }

 private:
  std::string signal_;
  Neighbourhood& neighbourhood_;
  ByPenetration log_prior_{};
  ByPenetration chances_{};
  double mean_ = 0;
  double at_least_ = 0;
};

}  // namespace greenveil

#pragma once

#include <array>

#include "greenveil/control/predictive/queue_survey.hpp"
#include "greenveil/signal/surveyed_traffic.hpp"

namespace greenveil {

/// The chance of each arrival rate of one lane group, at each penetration. Few answers may mean few vehicles
/// or few connected ones; where in the queue they stood tells which.
class DemandBelief {
 public:
  static constexpr size_t kRates = 20;
  using ByRate = std::array<double, kRates>;

  /// Rates are vehicles a second. `guess` is what the own plan suggests.
  DemandBelief(double highest, double guess);

  /// In place of that guess.
  void start_from(const SurveyedTraffic::Measured& rate);

  /// Demand may have changed in that time.
  void age(double seconds);

  /// A queue has gathered for `seconds` behind `left_over` vehicles, and `likelihoods` is of what it
  /// answered, by its length.
  void survey(const SurveyLikelihoods& likelihoods, double seconds, double left_over);

  /// Released counts, with noise of this variance, of all who came in that time.
  void count_answers(double answers, double variance, double seconds);

  /// From loops, which miss nobody.
  void count_vehicles(double vehicles, double seconds);

  /// Takes the chance of each penetration, and brings the figures below up to date.
  void weigh(const ByPenetration& penetration);

  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double deviation() const { return deviation_; }

 private:
  void expect(double rate, double spread_below, double spread_above);

  ByRate rates_{};
  ByRate prior_{};
  std::array<ByRate, PenetrationEvidence::kLevels> given_{};  ///< By penetration.

  double mean_ = 0;
  double deviation_ = 0;
};

}  // namespace greenveil

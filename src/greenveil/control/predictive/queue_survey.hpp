#pragma once

#include <array>

#include "greenveil/control/neighbourhood.hpp"
#include "greenveil/control/predictive/queue_belief.hpp"

namespace greenveil {

/// A number for each level of penetration.
using ByPenetration = std::array<double, PenetrationEvidence::kLevels>;

/// By penetration and by its length, the likelihood of what a standing queue answered.
using SurveyLikelihoods = std::array<QueueBelief::Weights, PenetrationEvidence::kLevels>;

/// The chance of each length of a queue with this mean, whose mean itself varies by this squared share.
[[nodiscard]] QueueBelief::Weights lengths_around(double mean, double bunching);

/// What one lane group's standing queues say of the penetration. How many answer says nothing, since demand
/// is unknown. Where they stand does: if few are connected, those few are far apart.
class QueueSurvey {
 public:
  /// `highest` is the most answers a second that there could be.
  explicit QueueSurvey(double highest);

  /// The queue has gathered for `seconds`.
  void add(const SurveyLikelihoods& likelihoods, double seconds);

  /// The log-likelihood of each penetration.
  [[nodiscard]] const ByPenetration& evidence() const { return evidence_; }

 private:
  /// Rates of answers fall by the same steps as the levels of penetration.
  static constexpr size_t kRates = 22;

  void allow_for_lane_use();

  double highest_;
  ByPenetration if_even_{};  ///< The log-likelihood, if the lanes fill evenly.
  ByPenetration evidence_{};
  std::array<std::array<double, kRates>, PenetrationEvidence::kLevels> chances_{};
};

}  // namespace greenveil

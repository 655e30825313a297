#pragma once

#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "greenveil/control/predictive/queue_belief.hpp"
#include "greenveil/privacy/release.hpp"

namespace greenveil {

/// The chance of each whole amount of noise, worked out once for each law.
class NoiseTables {
 public:
  /// From 0 upwards; the law is symmetric.
  [[nodiscard]] const std::vector<double>& of(const NoiseLaw& law);

 private:
  std::map<std::tuple<double, double, double>, std::vector<double>> tables_;
};

/// One cell of a question, as the model sees it: a stretch of the queue, counted in vehicles from the front.
struct Bin {
  int first_place = 0;
  int end_place = 0;
  double arriving = 0;     ///< Fresh connected vehicles expected in it where the queue does not fill it.
  double stray_share = 0;  ///< Of the queue, if that is not standing in order.
  double released = 0;
  const std::vector<double>* noise = nullptr;  ///< Null if the round gave no release.
  double arrived = 0;                          ///< Set by `condition`: `arriving`, given the release.
};

/// Chances of surprises that the queue model does not otherwise allow for.
struct Doubt {
  double stuck = 0;  ///< Vehicles thought to have left are still there.
  double surge = 0;  ///< Far more have come than their rate explains.
  double lull = 0;   ///< The queue is far shorter than thought.
  double scatter =
      0;  ///< Vehicles do not stand where their places suggest: lanes are shared, or unevenly used.
  int lanes = 1;
};

/// How a release changed the belief.
struct Correction {
  double queue_change = 0;
  double prior_variance = 0;
  double posterior_variance = 0;
  double answers_expected = 0;  ///< Before the release.
  double answers = 0;           ///< Given it.
  double connected_excess =
      0;  ///< Connected vehicles among the fresh in the bins, less what the penetration predicts.
};

/// Bayes' rule. Each fresh vehicle is connected with probability `penetration`; those in the bins become
/// covered.
Correction condition(QueueBelief& belief, std::span<Bin> bins, double penetration, const Doubt& doubt);

}  // namespace greenveil

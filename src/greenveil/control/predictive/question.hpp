#pragma once

#include <vector>

#include "greenveil/control/predictive/cell_likelihood.hpp"
#include "greenveil/control/predictive/queue_belief.hpp"

namespace greenveil {

/// What one lane group is asked: how many vehicles are in each band of time to the line.
struct Question {
  struct Band {
    int from_s = 0;
    int to_s = 0;
    bool slow_only = false;
  };

  static constexpr int kFarS = 1000;
  static constexpr size_t kMostBands = 8;

  std::vector<Band> bands;
  double green_s = 0;  ///< How long its queue has been leaving.

  /// Up to here everyone is asked, slow or not.
  [[nodiscard]] int near_s() const;
  [[nodiscard]] bool whole_queue() const { return bands.back().to_s == kFarS; }
};

/// Where a queue's vehicles are, and which of them still have their answer to give.
struct QueueShape {
  double lanes = 1;    ///< The group's own vehicles to each place in the queue.
  double green_s = 0;  ///< The front moves, and so reckons on less time than its place would need from rest.
  double fresh_share = 1;  ///< Of the queue, from the back, that has not been asked.
  double most_fresh = 1e9;

  /// How many vehicles of a long queue give a shorter time to the line.
  [[nodiscard]] double ahead_of(double time_s) const;
};

/// Multiplies each length's weight by the likelihood of a band's count. Each vehicle is connected with the
/// chance `penetration`, and `others` answers are to be expected from outside the queue.
void weigh_by(const Question::Band& band, const NoisyCount& count, const QueueShape& shape,
              double penetration, const Others& others, QueueBelief::Weights& weights);

}  // namespace greenveil

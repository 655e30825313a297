#pragma once

#include <array>
#include <span>
#include <vector>

#include "greenveil/control/lane_groups.hpp"
#include "greenveil/control/penetration_survey.hpp"
#include "greenveil/control/predictive/bursty_rate.hpp"
#include "greenveil/control/predictive/inference.hpp"
#include "greenveil/control/predictive/learned.hpp"
#include "greenveil/privacy/query.hpp"

namespace greenveil {

/// Arrivals are foreseen second by second this far ahead, and at their mean rate after that.
constexpr int kForecastS = 32;

/// For each coming second, arrivals as a multiple of their mean rate.
using Platoons = std::array<float, kForecastS>;

/// Seconds of a green that pass before its queue starts to cross the line.
constexpr int kStartUpS = 1;

/// All that is believed about one lane group: its queue, its arrivals and its discharge. It moves in whole
/// seconds.
class GroupModel {
 public:
  static constexpr size_t kMostCells = 11;

  struct Question {
    int look_ahead_s = 0;
    double noise_variance = 0;
    bool survey = false;  ///< Count the standing queue stretch by stretch, to learn the penetration.
  };

  /// `guessed_rate` is in vehicles a second. `survey` and `platoons` must outlive it.
  GroupModel(LaneGroup group, double guessed_rate, PenetrationSurvey& survey, const Platoons& platoons);

  /// One second under the given green rank, at a share of the usual discharge for that rank.
  /// Returns the vehicles expected to have left.
  double advance(int rank, double unhindered_share);

  /// Of the traffic in its lanes.
  void set_own_share(double share) { own_share_ = share; }

  /// The connected vehicles that such a question would be the first to reach.
  [[nodiscard]] double unheard(int look_ahead_s) const;

  /// Appends this group's cells to a query. `hear` takes the sums of the same cells, or none if there were
  /// none.
  void ask(const Question& question, std::vector<Cell>& cells);
  void hear(std::span<const NoisySum> sums, NoiseTables& noise);

  /// For mechanisms with no ledger, under which a vehicle answers every time.
  void forget_who_answered();

  [[nodiscard]] const LaneGroup& group() const { return group_; }
  [[nodiscard]] QueueBelief& queue() { return queue_; }
  [[nodiscard]] const QueueBelief& queue() const { return queue_; }
  [[nodiscard]] size_t open_cells() const { return bins_.size(); }
  [[nodiscard]] int seconds_since_heard() const { return since_heard_s_; }
  [[nodiscard]] bool suits_a_survey() const;

  [[nodiscard]] int rank() const { return rank_; }

  /// In vehicles a second, connected or not.
  [[nodiscard]] double arrival_rate() const { return connected_rate_ / penetration_; }
  [[nodiscard]] double arrivals_in(int second) const;
  [[nodiscard]] double discharge_rate(int rank) const { return discharge_rates_[rank]; }

 private:
  struct Window {
    int from_s;
    int to_s;
    Motion motion;
  };

  [[nodiscard]] double lanes() const { return static_cast<double>(group_.lanes); }
  [[nodiscard]] double unheard_in(int second) const;
  [[nodiscard]] int places_within(int seconds) const;
  [[nodiscard]] Bin bin_for(const Window& window) const;
  void choose_windows(const Question& question);
  void add_to_survey(double noise_variance) const;
  void announce_arrivals();
  void discharge(double capacity);
  void scale_slopes(double factor);
  void learn(const Correction& correction);
  void refresh_rates();

  LaneGroup group_;
  PenetrationSurvey& survey_;
  const Platoons& platoons_;
  BurstyRate answer_rate_;
  std::array<Learned, 2> log_discharge_;  ///< A lane's, when permissive and when protected.
  Learned log_sparseness_;  ///< The odds against a vehicle here being connected, over the network's.
  double own_share_;
  double offered_rate_;  ///< What its recent greens could have discharged.
  double penetration_ = 0;
  double connected_rate_ = 0;
  std::array<double, 3> discharge_rates_{};

  QueueBelief queue_;
  int covered_s_ = 0;                          ///< Coming seconds whose arrivals a question has covered.
  std::array<float, kForecastS> announced_{};  ///< Connected vehicles expected in each of them.
  int rank_ = 0;
  int green_s_ = 0;
  int red_s_ = 0;
  double far_back_ = 0;           ///< Answers from the tail, lately.
  bool spent_one_waits_ = false;  ///< It would be missing from a survey.
  double service_credit_ = 0;

  // How the expected queue depends on the log of each rate.
  double by_arrivals_ = 0;
  std::array<double, 2> by_discharge_{};

  double served_unseen_ = 0;
  int since_heard_s_ = 0;
  int since_tail_s_ = 1000;
  int since_survey_s_ = 1000;
  std::vector<Window> windows_;
  std::vector<Bin> bins_;
};

}  // namespace greenveil

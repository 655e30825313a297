#pragma once

#include <array>
#include <span>

#include "greenveil/control/lane_groups.hpp"
#include "greenveil/control/predictive/penetration.hpp"
#include "greenveil/control/predictive/queue_filter.hpp"

namespace greenveil {

/// How far ahead arrivals are foreseen, in seconds.
constexpr size_t kForecastS = 16;

/// By the second from now: arrivals, over their mean.
using Platoons = std::array<float, kForecastS>;

/// What is believed of one lane group: its demand, its queue, and who is about to arrive.
class GroupModel {
 public:
  /// The options and the penetration must outlive it.
  GroupModel(const Junction& junction, LaneGroup group, const PredictiveOptions& options,
             const Penetration& penetration);

  void start_from(const SurveyedTraffic& survey);

  /// One second, in which it had this green rank and could use this share of its saturation flow.
  void advance(int rank, double unhindered);

  /// Its loops saw somebody there or nobody, and so many of its own leave. Call after `advance`.
  void sense(bool occupied, double departures);

  /// One count for each band. `spends` says whether those who answered are now silent.
  void hear(const Question& question, std::span<const NoisyCount> counts, bool spends);

  /// Brings its rate up to date with the time, and with the penetration.
  void refresh(double seconds);

  /// How many would leave in the next so many seconds of green.
  [[nodiscard]] double served_within(int seconds) const;

  [[nodiscard]] const LaneGroup& group() const { return group_; }
  [[nodiscard]] const QueueFilter& queue() const { return queue_; }
  [[nodiscard]] const DemandBelief& demand() const { return demand_; }
  [[nodiscard]] const ByPenetration& evidence() const { return survey_.evidence(); }
  [[nodiscard]] double rate() const { return demand_.mean(); }
  [[nodiscard]] double saturation_flow() const { return options_.saturation_flow * lanes; }
  [[nodiscard]] double capacity() const { return unhindered_ * saturation_flow(); }
  [[nodiscard]] double departures() const { return departures_; }
  [[nodiscard]] bool looped() const { return looped_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] double green_s() const { return green_s_; }
  [[nodiscard]] double red_s() const { return red_s_; }
  [[nodiscard]] double usual_red_s() const { return usual_red_s_; }
  [[nodiscard]] double usually_left_over() const { return usually_left_over_; }
  [[nodiscard]] double unasked_s() const { return unasked_s_; }
  [[nodiscard]] double whole_queue_unasked_s() const { return whole_queue_unasked_s_; }
  [[nodiscard]] bool surveyed() const { return surveyed_; }
  [[nodiscard]] size_t surveys() const { return surveys_; }
  [[nodiscard]] size_t greens() const { return greens_; }

  /// Everyone who will reach the line within this many seconds has been asked.
  [[nodiscard]] int foreseen_s() const { return foreseen_s_; }

  double lanes;  ///< Its share of the lanes that it uses, which depends on its lane-mates' demand.
  Platoons platoons{};

 private:
  [[nodiscard]] double arrivals(size_t second) const;
  [[nodiscard]] double unasked_arrivals(const Question::Band& band) const;
  [[nodiscard]] double answering() const;
  void change_lights(int rank);
  void count_answers(const Question& question, std::span<const NoisyCount> counts);
  void update_arrivals(const Question& question, std::span<const NoisyCount> counts);
  void survey(const Question& question, std::span<const NoisyCount> counts);

  LaneGroup group_;
  const PredictiveOptions& options_;
  const Penetration& penetration_;
  DemandBelief demand_;
  QueueFilter queue_;
  QueueSurvey survey_;

  bool looped_ = false;
  int rank_ = 0;
  double unhindered_ = 0;
  double green_s_ = 0;
  double red_s_ = 0;
  double usual_red_s_;
  double room_ = 0;  ///< For departures, since the green began.
  double departures_ = 0;
  size_t greens_ = 0;

  /// By the second from now: connected arrivals that were heard.
  std::array<float, kForecastS> announced_{};
  int foreseen_s_ = 0;

  double unasked_s_ = 0;
  double whole_queue_unasked_s_ = 0;

  // Of the present red, or the last.
  bool surveyed_ = true;
  double gathering_s_ = 0;
  double left_over_ = 0;
  double usually_left_over_ = 0;
  size_t surveys_ = 0;

  // Not yet told to the demand.
  double answers_ = 0;
  double answers_variance_ = 0;
  double answers_s_ = 0;

  double uncounted_s_ = 0;  ///< Of arrivals that no question has covered.
  double counted_ = 0;      ///< By loops.
  double counted_s_ = 0;
};

}  // namespace greenveil

#include "greenveil/control/predictive/group_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "greenveil/privacy/query.hpp"

namespace greenveil {
namespace {

/// Of connected vehicles: some messages are lost, and some misjudge where they are.
constexpr double kAnswering = 0.85;
/// Of arrivals in a stretch that has been asked, those who have turned in since.
constexpr double kStrayShare = 0.08;
/// Of arrivals, those who are slow in any second of the approach: leaving the kerb, or giving way further up.
constexpr double kSlowShare = 0.01;
constexpr double kStartupS = 1.5;
constexpr double kUsedYellowS = 1.5;
constexpr double kWaitingInside = 2;
/// Of a free queue's departures, those that come like clockwork.
constexpr double kRegular = 0.7;
/// Until answers say otherwise, the own plan is taken to run its lanes this full.
constexpr double kFirstLoad = 0.6;

double own_green_s(const Junction& junction, const LaneGroup& group, int least_rank) {
  double green_s = 0;
  for (size_t phase = 0; phase < group.ranks.size(); ++phase)
    green_s += group.ranks[phase] >= least_rank ? junction.phases[phase].own_green_s : 0;
  return std::min(green_s, cycle_s(junction, &Phase::own_green_s));
}

DemandBelief first_demand(const Junction& junction, const LaneGroup& group,
                          const PredictiveOptions& options) {
  const double flow = options.saturation_flow * static_cast<double>(group.lanes);
  double weight = 0;
  for (const uint16_t link : group.links) weight = std::max(weight, traffic_weight(junction.links[link]));
  // A turn that must yield has its green because of other traffic.
  const double useful_s = std::max(group.own_share * own_green_s(junction, group, 2),
                                   std::min(group.own_share, weight) * own_green_s(junction, group, 1));
  const double share = std::max(0.01, useful_s / cycle_s(junction, &Phase::own_green_s));
  return {0.8 * flow, kFirstLoad * flow * share};
}

}  // namespace

GroupModel::GroupModel(const Junction& junction, LaneGroup group, const PredictiveOptions& options,
                       const Penetration& penetration)
    : lanes(static_cast<double>(group.lanes) * group.own_share),
      group_(std::move(group)),
      options_(options),
      penetration_(penetration),
      demand_(first_demand(junction, group_, options)),
      queue_(options),
      survey_(options.saturation_flow * static_cast<double>(group_.lanes)),
      usual_red_s_(cycle_s(junction, &Phase::own_green_s) -
                   own_green_s(junction, group_, group_.best_rank())) {
  platoons.fill(1);
}

void GroupModel::start_from(const SurveyedTraffic& survey) {
  SurveyedTraffic::Measured rate;
  for (const uint16_t link : group_.links) {
    rate.value += survey.link_rates.at(link).value;
    rate.deviation += survey.link_rates.at(link).deviation;
  }
  demand_.start_from(rate);
}

double GroupModel::answering() const { return kAnswering * penetration_.mean(); }

double GroupModel::arrivals(size_t second) const {
  const double expected = rate() * platoons[second];
  return static_cast<int>(second) < foreseen_s_ ? (1 - answering()) * expected + announced_[second]
                                                : expected;
}

double GroupModel::unasked_arrivals(const Question::Band& band) const {
  if (band.slow_only) return 0.01 + rate() * kSlowShare * std::min(100, band.to_s - band.from_s);
  double vehicles = 0.01;
  for (int second = band.from_s; second < band.to_s; ++second)
    vehicles +=
        rate() * platoons[second] * (second >= foreseen_s_ && second <= group_.reach_s ? 1 : kStrayShare);
  return vehicles;
}

void GroupModel::change_lights(int rank) {
  if (rank_ == 0) {
    ++greens_;
    green_s_ = room_ = 0;
    queue_.start_green();
    // A shorter stop is only a change between two of its phases.
    if (red_s_ > 6) usual_red_s_ += 0.3 * (red_s_ - usual_red_s_);
  } else if (rank == 0) {
    queue_.arrive(announced_[0], true);
    announced_[0] = 0;
    departures_ += queue_.depart(capacity() * kUsedYellowS, 0);
    red_s_ = gathering_s_ = 0;
    left_over_ = queue_.likely();
    usually_left_over_ += 0.4 * (left_over_ - usually_left_over_);
    surveyed_ = false;
  }
}

void GroupModel::advance(int rank, double unhindered) {
  departures_ = 0;
  looped_ = false;
  if (rank != rank_) change_lights(rank);
  rank_ = rank;
  queue_.arrive(arrivals(0), foreseen_s_ > 0);

  gathering_s_ += platoons[0];
  uncounted_s_ += foreseen_s_ > 0 ? 0 : platoons[0];
  std::shift_left(announced_.begin(), announced_.end(), 1);
  announced_.back() = 0;
  foreseen_s_ = std::max(0, foreseen_s_ - 1);
  ++unasked_s_;
  ++whole_queue_unasked_s_;
  if (rank == 0) {
    ++red_s_;
    return;
  }
  unhindered_ = unhindered;
  double room = capacity() * std::clamp(++green_s_ - kStartupS, 0.0, 1.0);
  // The first turners wait inside the junction, and go as the green ends if not before.
  if (rank == 1 && green_s_ > kStartupS &&
      room_ < kWaitingInside * (lanes + static_cast<double>(group_.lanes)) / 2)
    room = std::max(room, saturation_flow());

  departures_ += queue_.depart(room, kRegular * unhindered * unhindered);
  room_ += room;
}

void GroupModel::sense(bool occupied, double departures) {
  counted_ += departures;
  ++counted_s_;
  looped_ = true;
  departures_ = departures;
  if (!occupied) queue_.clear();
  if (occupied && group_.mates.empty()) queue_.occupy(rank_ > 0 ? 1.0F : 0.1F);
}

void GroupModel::refresh(double seconds) {
  demand_.age(seconds);
  if (counted_s_ > 0) {
    // Loops count departures, which make up for a red only once its queue has gone.
    if (rank_ == 0 || queue_.mean() < 1)
      demand_.count_vehicles(std::exchange(counted_, 0), std::exchange(counted_s_, 0));
  } else if (answers_s_ >= 20) {
    demand_.count_answers(answers_, answers_variance_, answers_s_);
    answers_ = answers_variance_ = answers_s_ = 0;
  }
  demand_.weigh(penetration_.chances());
}

void GroupModel::hear(const Question& question, std::span<const NoisyCount> counts, bool spends) {
  constexpr double kFullDoubtS = 30;
  if (!surveyed_ && question.near_s() == 0 && question.green_s == 0) {
    survey(question, counts);
  } else if (spends) {
    count_answers(question, counts);
  }
  surveyed_ = true;
  uncounted_s_ = 0;
  std::vector<QueueFilter::Heard> heard;
  heard.reserve(counts.size());
  for (size_t band = 0; band < counts.size(); ++band)
    heard.push_back({counts[band], {answering() * unasked_arrivals(question.bands[band])}});
  queue_.hear(question, heard, lanes, answering(), spends,
              std::min(1.0, whole_queue_unasked_s_ / kFullDoubtS));
  update_arrivals(question, counts);
  foreseen_s_ = std::max(foreseen_s_, std::min(question.near_s(), static_cast<int>(group_.reach_s) + 1));
  unasked_s_ = 0;
  if (question.whole_queue()) whole_queue_unasked_s_ = 0;
}

/// Against the time in which those came who were there to be asked.
void GroupModel::count_answers(const Question& question, std::span<const NoisyCount> counts) {
  for (const NoisyCount& count : counts) {
    answers_ += count.value();
    answers_variance_ += count.variance();
  }
  const QueueShape shape{lanes, question.green_s * queue_.pace()};
  answers_s_ +=
      std::min(uncounted_s_, queue_.fresh_among(shape.ahead_of(question.bands.back().to_s)) / rate());
  for (int second = foreseen_s_; second < question.near_s() && second <= group_.reach_s; ++second)
    answers_s_ += platoons[second];
}

void GroupModel::survey(const Question& question, std::span<const NoisyCount> counts) {
  // Slow vehicles outside the queue would pass for a sparse one, so a survey allows for more of them.
  constexpr double kMoreSlow = 3;
  constexpr double kClumpChance = 0.04;
  // The back of a queue stops before it would have reached the line.
  constexpr double kStopsEarly = 1.1;
  constexpr double kMostLeftOverPlaces = 3;
  SurveyLikelihoods likelihoods;
  for (size_t level = 0; level < likelihoods.size(); ++level) {
    const double penetration = 0.95 * PenetrationEvidence::level(level);
    const auto if_fresh = [&](double share) {
      QueueBelief::Weights weights;
      weights.fill(1);
      for (size_t index = 0; index < counts.size(); ++index) {
        const Question::Band& band = question.bands[index];
        weigh_by(band, counts[index], {lanes, 0, share}, penetration,
                 {answering() * kMoreSlow * unasked_arrivals(band), kClumpChance}, weights);
      }
      return weights;
    };
    likelihoods[level] = if_fresh(1);
    // Those who are believed to be left over would be silent, but that belief must not confirm itself.
    if (queue_.fresh_share() < 0.9)
      std::ranges::transform(likelihoods[level], if_fresh(std::max(0.3, queue_.fresh_share())),
                             likelihoods[level].begin(), std::plus());
  }
  ++surveys_;
  demand_.survey(likelihoods, kStopsEarly * gathering_s_, std::min(left_over_, kMostLeftOverPlaces * lanes));
  survey_.add(likelihoods, gathering_s_);
}

/// Answers from beyond the queue's end are from vehicles on their way.
void GroupModel::update_arrivals(const Question& question, std::span<const NoisyCount> counts) {
  const QueueShape shape{lanes, question.green_s};
  for (size_t index = 0; index < counts.size(); ++index) {
    const Question::Band& band = question.bands[index];
    if (band.slow_only) continue;
    const double expected = answering() * unasked_arrivals(band);
    const double inside = std::min(queue_.mean(), shape.ahead_of(band.to_s)) - shape.ahead_of(band.from_s);
    // After a recent question, those in the queue are silent.
    const double queued = unasked_s_ > 8 ? answering() * std::max(0.0, inside) : 0;
    const double coming = counts[index].answers(expected + queued) * expected / (expected + queued);
    const int first_s = foreseen_s_ < band.to_s ? std::max(band.from_s, foreseen_s_) : band.from_s;
    for (int second = first_s; second < band.to_s; ++second) {
      if (second >= foreseen_s_) announced_[second] = 0;
      announced_[second] += static_cast<float>(coming / (band.to_s - first_s));
    }
  }
}

double GroupModel::served_within(int seconds) const {
  double arriving = 0;
  for (int second = 0; second < seconds; ++second) arriving += arrivals(second);
  return queue_.served(capacity() * seconds, arriving);
}

}  // namespace greenveil

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/control/predictive/group_model.hpp"

// The part of GroupModel that words its questions and takes in their answers.

namespace greenveil {
namespace {

/// A vehicle this close to the line cannot stop for a yellow, so in the model it has already arrived.
constexpr int kPassingS = 1;
/// Of the vehicles due in seconds already covered, this share is still unheard: it joined the road late.
constexpr double kLateJoining = 0.1;

/// The tail is the stretch behind the other windows, where only standing vehicles answer.
constexpr int kTailS = 60;
constexpr int kTailEveryS = 20;
/// Seconds that a vehicle stands in the tail for reasons of its own, such as a junction further up.
constexpr double kStandsAnywayS = 4;
/// Answers from the tail, on average, past which it is split to tell how long the queue is.
constexpr double kLongQueue = 0.4;

// Each is the chance at its greatest: see Doubt.
constexpr double kStuck = 0.08;
constexpr double kSurge = 0.25;
constexpr double kLull = 0.2;
constexpr double kScatter = 0.15;

}  // namespace

double GroupModel::unheard_in(int second) const {
  if (second < 0 || second >= kForecastS || second > group_.reach_s) return 0;
  return connected_rate_ * platoons_[second] * (second < covered_s_ ? kLateJoining : 1);
}

double GroupModel::unheard(int look_ahead_s) const {
  double vehicles = penetration_ * queue_.mean_fresh();
  for (int second = covered_s_; second < look_ahead_s - kPassingS; ++second) vehicles += unheard_in(second);
  return vehicles;
}

int GroupModel::places_within(int seconds) const {
  // During a green, vehicles that have not yet moved reckon from where they stand, though some ahead have
  // gone.
  const auto reckoned_s = [&](double true_s) {
    const double standing = std::min(1.0, true_s / (1.15 * green_s_ + 1e-9));
    return true_s + green_s_ * standing * standing * standing;
  };
  double true_s = seconds;
  while (true_s > 0 && reckoned_s(true_s) > seconds + 0.25) true_s -= 0.5;
  const double width = lanes() * std::max(0.4, own_share_);
  return static_cast<int>(std::ceil(width * true_s / kQueueHeadwayS - 0.3));
}

Bin GroupModel::bin_for(const Window& window) const {
  constexpr double kScatterS = 8;
  Bin bin{places_within(window.from_s), places_within(window.to_s)};
  const double scatter_s = kScatterS + kQueueHeadwayS * queue_.mean() / lanes() / 2;
  bin.stray_share = std::exp(-window.from_s / scatter_s) - std::exp(-window.to_s / scatter_s);
  if (window.motion == Motion::kQueued) {
    // The start of green travels back along a queue about twice as fast as the queue leaves.
    bin.first_place =
        std::min(bin.end_place, std::max(bin.first_place, places_within(2 * std::min(green_s_, 15) - 4)));
    bin.arriving = connected_rate_ * kStandsAnywayS * (window.to_s - window.from_s) / kTailS;
    return bin;
  }
  for (int second = window.from_s; second < window.to_s; ++second)
    bin.arriving += unheard_in(std::max(0, second - kPassingS));
  return bin;
}

bool GroupModel::suits_a_survey() const {
  const int rest_s = survey_.settled() ? 900 : 100;
  // Until the penetration is known, a long red may hold a queue that the model does not suspect.
  const bool may_be_queued = queue_.mean_fresh() >= lanes() || (!survey_.settled() && red_s_ >= 25);
  return rank_ == 0 && own_share_ > 0.7 && since_survey_s_ > rest_s && !spent_one_waits_ && may_be_queued;
}

void GroupModel::choose_windows(const Question& question) {
  windows_.clear();
  int from_s = 0;
  const auto add = [&](int to_s, Motion motion) {
    windows_.push_back({std::exchange(from_s, to_s), to_s, motion});
  };
  if (question.survey) {
    for (const int edge_s : {2, 6, 14, 14 + kTailS}) add(edge_s, Motion::kQueued);
    since_survey_s_ = 0;
    return;
  }
  const double furthest_s =
      std::max<double>(question.look_ahead_s, kQueueHeadwayS * queue_.mean() / lanes() + 1);
  const double covered = queue_.mean() - queue_.mean_fresh();
  // Every cell has its own noise, so windows are joined until each can expect enough vehicles to stand out.
  for (const int edge_s : {2, 4, 6, 8, 12, 18, 24, kForecastS}) {
    const Bin bin = bin_for({from_s, edge_s, Motion::kAny});
    const double queued = std::max(
        0.0, std::min<double>(bin.end_place, queue_.mean()) - std::max<double>(bin.first_place, covered));
    const bool last = edge_s >= furthest_s || edge_s == kForecastS;
    if (last || bin.arriving + penetration_ * queued >= question.noise_variance) add(edge_s, Motion::kAny);
    if (last) break;
  }
  if (since_tail_s_ <= kTailEveryS) return;
  if (far_back_ > kLongQueue) {
    add(from_s + 16, Motion::kQueued);
    add(from_s + 24, Motion::kQueued);
  }
  add(from_s + kTailS, Motion::kQueued);
}

void GroupModel::ask(const Question& question, std::vector<Cell>& cells) {
  choose_windows(question);
  bins_.clear();
  for (const Window& window : windows_) {
    bins_.push_back(bin_for(window));
    cells.push_back({.links = group_.links,
                     .motion = window.motion,
                     .from_s = static_cast<double>(window.from_s),
                     .to_s = static_cast<double>(window.to_s)});
  }
}

void GroupModel::hear(std::span<const NoisySum> sums, NoiseTables& noise) {
  if (rank_ > 0) spent_one_waits_ = false;
  double far_back = 0;
  for (size_t index = 0; index < sums.size(); ++index) {
    bins_[index].released = sums[index].value;
    bins_[index].noise = &noise.of(sums[index].noise);
    spent_one_waits_ = spent_one_waits_ || sums[index].value > 0.5;
    if (index > 0 && windows_[index].motion == Motion::kQueued) far_back += sums[index].value;
  }
  const bool had_a_tail = windows_.back().motion == Motion::kQueued;
  if (had_a_tail) since_tail_s_ = 0;
  if (had_a_tail && !sums.empty()) far_back_ += (far_back - far_back_) / 3;
  if (windows_.front().motion == Motion::kQueued && !sums.empty())
    add_to_survey(sums.front().noise.variance());

  // Surprises grow likelier the more has happened unseen.
  const Doubt doubt{kStuck * std::min(1.0, served_unseen_ / 5),
                    kSurge * std::min(1.0, by_arrivals_ / 3 + since_heard_s_ / 300.0), kLull,
                    1 - (1 - kScatter) * own_share_, static_cast<int>(group_.lanes)};
  const Correction correction = condition(queue_, bins_, penetration_, sums.empty() ? Doubt{} : doubt);
  announce_arrivals();
  bins_.clear();
  if (!sums.empty()) learn(correction);
}

void GroupModel::announce_arrivals() {
  int covered_s = covered_s_;
  for (size_t index = 0; index < bins_.size(); ++index) {
    const Bin& bin = bins_[index];
    const Window& window = windows_[index];
    if (window.motion == Motion::kQueued || bin.arriving <= 0) continue;
    for (int second = window.from_s - kPassingS; second < window.to_s - kPassingS && second <= group_.reach_s;
         ++second) {
      const int due = std::max(0, second);
      const double expected = unheard_in(due);
      // Where the expected vehicles are in the model already, only the surprise is news.
      const double already_counted = second < 0 || due < covered_s_ ? expected : 0;
      announced_[due] =
          std::max(0.0F, announced_[due] +
                             static_cast<float>(expected * bin.arrived / bin.arriving - already_counted));
      covered_s = std::max(covered_s, due + 1);
    }
  }
  covered_s_ = covered_s;
}

void GroupModel::add_to_survey(double noise_variance) const {
  if (queue_.mean() - queue_.mean_fresh() > lanes() / 2) return;
  const double places = lanes() * own_share_ * (windows_[1].to_s - windows_[1].from_s) / kQueueHeadwayS;
  const double trust = std::min(1.0, 0.3 / (noise_variance + 1e-9));
  survey_.add(bins_[0].released, bins_[1].released, bins_[2].released, places, trust * trust);
  // The stop line itself vouches for the front of the first stretch.
  survey_.add(1, bins_[0].released, bins_[1].released, places / 2, trust);
}

void GroupModel::forget_who_answered() {
  std::vector<QueueBelief::State> states;
  queue_.list(states);
  for (QueueBelief::State& state : states) state.fresh += std::exchange(state.covered, 0);
  queue_.replace(states);
  announced_.fill(0);
  covered_s_ = 0;
}

}  // namespace greenveil

#include "greenveil/control/predictive/when_to_ask.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/privacy/query.hpp"

namespace greenveil {
namespace {

// Of a band near the line.
constexpr double kNarrowestS = 3;
constexpr double kWidestS = 8;
constexpr int kLeastNearS = 6;
constexpr int kTailS = 12;
// Sooner than this, too few can be new to outweigh the noise.
constexpr double kBetweenQuestionsS = 4;
constexpr double kBetweenTailsS = 8;
constexpr size_t kFirstSurveys = 3;

/// No queue reaches past the signal before, and from rest that is about this many times as long as at speed.
double longest_queue_s(const GroupModel& model) { return 3.7 * model.group().reach_s; }

/// Everyone, slow or not. Those who were asked before are silent, so their stretch needs no band of its own.
void add_near_bands(Question& question, const GroupModel& model, int width_s) {
  const double near_s = std::clamp<double>(longest_queue_s(model), 1, std::max(kLeastNearS, width_s + 2));
  for (int from_s = 0, to_s = model.foreseen_s() + width_s; from_s < near_s; from_s = to_s, to_s += width_s) {
    to_s = std::min<int>(to_s, kForecastS - 1);
    question.bands.push_back({from_s, to_s, false});
  }
}

/// Each poll may raise a false call, so there must be a fair chance of somebody new, or a long silence.
bool is_worth_a_poll(const GroupModel& model, const Penetration& penetration) {
  constexpr double kFairChance = 0.2;
  constexpr double kLongestSilenceS = 20;
  return model.unasked_s() >
         std::clamp(kFairChance / (penetration.mean() * model.rate()), kNarrowestS, kLongestSilenceS);
}

/// Ever wider, to about twice as far as the queue is believed to reach, and then one for all the rest.
void add_slow_bands(Question& question, const GroupModel& model, int width_s, double growth) {
  const double longest_s = longest_queue_s(model);
  int from_s = question.near_s();
  const int likely_s =
      from_s + 2 * width_s + static_cast<int>(2 * kQueueHeadwayS * model.queue().likely() / model.lanes);
  for (;
       from_s < likely_s && from_s + width_s < longest_s && question.bands.size() + 1 < Question::kMostBands;
       width_s = static_cast<int>(growth * width_s)) {
    question.bands.push_back({from_s, from_s + width_s, true});
    from_s += width_s;
  }
  question.bands.push_back({from_s, Question::kFarS, true});
}

}  // namespace

std::optional<Question> question_for(const GroupModel& model, const Need& need,
                                     const Penetration& penetration, const PredictiveOptions& options) {
  const double answering_s = options.band_answers / (penetration.mean() * model.saturation_flow());
  const auto width_s = static_cast<int>(std::lround(std::clamp(answering_s, kNarrowestS, kWidestS)));
  const bool green = model.rank() > 0;
  const bool starting = green && model.green_s() <= 1;
  Question question{.green_s = green && !starting ? model.green_s() : 0};

  // A survey spends the whole queue's answers before they could show whether it leaves, so they are rationed.
  const bool surveys =
      starting && (!need.timed || (!model.surveyed() && (model.surveys() < kFirstSurveys ||
                                                         model.greens() % options.greens_a_survey == 0)));
  if (surveys || model.whole_queue_unasked_s() >= options.longest_unasked_s) {
    add_slow_bands(question, model, std::max(4, width_s / 2 * 2 - 2), 1.5);
  } else if (green && need.ending && model.unasked_s() >= kBetweenQuestionsS - (need.batching ? 1 : 0)) {
    add_near_bands(question, model, width_s);
    if (model.whole_queue_unasked_s() > kBetweenTailsS) add_slow_bands(question, model, kTailS, 2);
  } else if (!green && need.callable && is_worth_a_poll(model, penetration)) {
    question.bands = {{0, static_cast<int>(kWidestS), false}};
  }
  return question.bands.empty() ? std::nullopt : std::optional(std::move(question));
}

}  // namespace greenveil

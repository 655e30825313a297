#include "greenveil/survey/measures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "greenveil/survey/noisy_histogram.hpp"
#include "greenveil/survey/priors.hpp"

namespace greenveil {
namespace {

/// In answers: how far real shares stray from the priors' families.
constexpr double kFirmness = 40;
constexpr double kLeastAnswers = 8;

double total_of(const Rates& rates) { return std::accumulate(rates.begin(), rates.end(), 0.0); }

template <typename Figure>
Interval interval_over(const std::vector<Rates>& draws, Figure figure) {
  std::vector<double> values(draws.size());
  std::ranges::transform(draws, values.begin(), figure);
  return interval_of(std::move(values));
}

template <typename Value>
Interval mean_over(const std::vector<Rates>& draws, Value value_of_cell) {
  return interval_over(draws, [&](const Rates& rates) {
    double sum = 0;
    for (size_t cell = 0; cell < rates.size(); ++cell) sum += rates[cell] * value_of_cell(cell);
    return sum / total_of(rates);
  });
}

/// A rate is never quite zero, but a share of the vehicles that came can be.
Interval as_share(Interval share) {
  constexpr double kNone = 0.004;
  if (share.low < kNone) share.low = 0;
  if (share.high > 1 - kNone) share.high = 1;
  return share;
}

class Measurer {
 public:
  Measurer(const SurveyedSignal& signal, const Tally& tally, double epsilon)
      : questions_(signal.questionnaire),
        cycle_s_(signal.plan.cycle_s()),
        tally_(tally),
        histogram_(epsilon, tally.noise_draws, random_),
        signal_draws_(NoisyHistogram::kDraws, Rates(2)) {}

  SignalMeasures measure() {
    SignalMeasures measures;
    for (size_t movement = 0; movement < questions_.movements.size(); ++movement)
      measures.movements.push_back(measure_movement(movement));
    for (size_t approach = 0; approach < questions_.approaches; ++approach)
      measures.arrivals.push_back(arrivals_at(approach));
    if (std::ranges::any_of(measures.movements, [](const auto& one) { return one.performance.has_value(); }))
      measures.delay_s = interval_over(signal_draws_, [](const Rates& sums) { return sums[1] / sums[0]; });
    const std::vector<Rates> places = draw(questions_.stood_cell(0), kStoodMarksM.size(), guess_places);
    if (are_enough(places))
      measures.stood_m = mean_over(places, [](size_t mark) { return kStoodMarksM[mark]; });
    return measures;
  }

 private:
  template <typename Guess>
  std::vector<Rates> draw(size_t first, size_t cells, Guess guess) {
    return histogram_.draw_rates(
        std::span(tally_.sums).subspan(first, cells),
        [&](std::span<double> shares) { guess(random_, shares); }, kFirmness);
  }

  /// More than noise alone would often show.
  [[nodiscard]] bool are_enough(const std::vector<Rates>& draws) const {
    const double noise = std::sqrt(histogram_.noise_variance() * static_cast<double>(draws.front().size()));
    const double answers =
        std::min(interval_over(draws, total_of).value, static_cast<double>(tally_.vehicles));
    return answers >= std::max(kLeastAnswers, 2.2 * noise);
  }

  MovementMeasures measure_movement(size_t movement) {
    const double red_share = questions_.movements[movement].red_s / cycle_s_;
    const std::vector<Rates> draws = draw(Questionnaire::outcome_cell(movement, 0), kOutcomes,
                                          [&](Random& random, std::span<double> shares) {
                                            guess_outcomes(questions_, movement, red_share, random, shares);
                                          });
    const std::array<Outcome, kOutcomes> outcomes = questions_.outcomes(movement);
    std::vector<double> asked_of_blockage;
    for (size_t index = 0; index < draws.size(); ++index) {
      asked_of_blockage.push_back(total_of(draws[index]) * (1 / Questionnaire::kAskedOutcome - 1));
      signal_draws_[index][0] += total_of(draws[index]);
      for (size_t cell = 0; cell < kOutcomes; ++cell)
        signal_draws_[index][1] += draws[index][cell] * outcomes[cell].delay_s;
    }
    MovementMeasures measures{interval_over(draws, total_of).times(1 / Questionnaire::kAskedOutcome)};
    if (tally_.vehicles == 0) return {};
    if (!are_enough(draws)) return measures;
    const auto share_with = [&](int stops) {
      return as_share(
          mean_over(draws, [&](size_t cell) { return outcomes[cell].stops == stops ? 1.0 : 0.0; }));
    };
    measures.performance = {
        mean_over(draws, [&](size_t cell) { return outcomes[cell].delay_s; }),
        as_stops(
            mean_over(draws, [&](size_t cell) { return guess_stops(outcomes[cell], cycle_s_, random_); })),
        share_with(0), share_with(2)};
    if (interval_of(asked_of_blockage).value >= kLeastAnswers) {
      measures.blocked = as_share(
          interval_of(histogram_.draw_share(tally_.sums[Questionnaire::blocked_cell(movement)],
                                            asked_of_blockage, [&] { return guess_blocked(random_); })));
    }
    return measures;
  }

  static Interval as_stops(Interval stops) { return {stops.value, as_share(stops).low, stops.high}; }

  std::optional<Arrivals> arrivals_at(size_t approach) {
    if (questions_.cycle_s <= 0) return std::nullopt;
    const std::vector<Rates> draws = draw(questions_.arrival_cell(approach, 0), kArrivalBins, guess_arrivals);
    if (!are_enough(draws)) return std::nullopt;
    Arrivals arrivals;
    for (size_t bin = 0; bin < kArrivalBins; ++bin)
      arrivals[bin] = mean_over(draws, [&](size_t cell) { return cell == bin ? 1.0 : 0.0; });
    return arrivals;
  }

  const Questionnaire& questions_;
  double cycle_s_;
  const Tally& tally_;
  Random random_{0, "measures"};
  NoisyHistogram histogram_;
  std::vector<Rates> signal_draws_;  ///< Answers, and their delay in all.
};

}  // namespace

SignalMeasures measure(const SurveyedSignal& signal, size_t period, double epsilon) {
  return Measurer(signal, signal.tallies[period], epsilon).measure();
}

SurveyMeasures measure(const Survey& survey) {
  SurveyMeasures measures(survey.periods.size());
  for (size_t period = 0; period < measures.size(); ++period) {
    for (const SurveyedSignal& signal : survey.signals)
      measures[period].push_back(measure(signal, period, survey.epsilon));
  }
  return measures;
}

char level_of_service(double delay_s) {
  constexpr std::array kUpToS = {10, 20, 35, 55, 80};
  return static_cast<char>('A' +
                           std::ranges::count_if(kUpToS, [&](int limit_s) { return delay_s > limit_s; }));
}

}  // namespace greenveil

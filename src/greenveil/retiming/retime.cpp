#include "greenveil/retiming/retime.hpp"

#include <fmt/core.h>

#include "greenveil/retiming/ensemble.hpp"
#include "greenveil/retiming/search.hpp"
#include "greenveil/retiming/verdict.hpp"

namespace greenveil {
namespace {

constexpr double kHourS = 3600;

/// For a quantity that cannot be negative.
template <typename Figure>
Interval positive_interval(std::span<const NetworkModel> models, Figure figure) {
  std::vector<double> roots;
  for (const NetworkModel& model : models) roots.push_back(std::sqrt(figure(model)));
  const Interval root = normal_interval_of(roots);
  return {root.value * root.value, std::pow(std::max(0.0, root.low), 2), root.high * root.high};
}

/// Of two whose errors are independent, where the second is positive.
Interval product_of(const Interval& first, const Interval& second) {
  const double value = first.value * second.value;
  const auto margin = [&](double first_end, double second_end) {
    return std::hypot((first_end - first.value) * second.value, (second_end - second.value) * first.value);
  };
  return {value, value - margin(first.low, value > 0 ? second.low : second.high),
          value + margin(first.high, value > 0 ? second.high : second.low)};
}

/// The model's volumes are those that a typical vehicle meets, which bursts of traffic raise above the mean.
/// No survey shows by how much, so this is the range for the true volume over the model's.
constexpr Interval kOverModelled{0.93, 0.62, 1.25};

Interval true_amount(const Interval& modelled) {
  const Interval amount = product_of(modelled, kOverModelled);
  return {amount.value, std::max(0.0, amount.low), amount.high};
}

class PeriodRetiming {
 public:
  PeriodRetiming(const std::vector<PresentSignal>& signals, const std::vector<Layout>& layouts,
                 const RetimingOptions& options, std::function<void(double)> advance)
      : layouts_(layouts),
        options_(options),
        advance_(std::move(advance)),
        bench_(signals, layouts),
        all_(signals.size()) {
    std::iota(all_.begin(), all_.end(), 0);
    result_.signals.resize(signals.size());
  }

  RetimedPeriod run(const std::vector<Evidence>& evidence, double period_s) {
    const double part = 0.5 / static_cast<double>(all_.size());
    Ensemble ensemble =
        fit_ensemble(layouts_, bench_.schedules(), evidence, period_s, options_, [&] { advance_(part); });
    const Interval connected = product_of(
        ensemble.penetration, {1 / kOverModelled.value, 1 / kOverModelled.high, 1 / kOverModelled.low});
    result_.penetration = {std::min(1.0, connected.value), connected.low, std::min(1.0, connected.high)};
    const std::span<NetworkModel> models = ensemble.models;
    const std::span<NetworkModel> judges = models.subspan(options_.searching_models);
    bench_.use(models);
    bench_.settle(all_);
    const std::vector<std::vector<Doubt>> doubts = doubts_from(evidence, ensemble.penetration.value);
    for (NetworkModel& model : models) model.remember_as_seen(doubts);
    describe_traffic(models);
    const std::vector<Totals> before = delays_by_signal(judges);

    for (const std::vector<size_t>& system : systems_of(bench_)) {
      search(bench_, system, free_among(system, evidence), models.first(options_.searching_models), options_,
             [&](double share) { advance_(share * part * static_cast<double>(system.size())); });
      drop_doubtful_changes(bench_, system, judges, options_);
    }
    bench_.use(judges);
    bench_.settle(all_);
    describe_gains(before, delays_by_signal(judges));
    return result_;
  }

 private:
  [[nodiscard]] std::vector<Totals> delays_by_signal(std::span<const NetworkModel> models) const {
    std::vector<Totals> delays;
    delays.reserve(all_.size());
    for (const size_t& signal : all_) delays.push_back(delays_of({&signal, 1}, models));
    return delays;
  }

  [[nodiscard]] std::vector<std::vector<Doubt>> doubts_from(const std::vector<Evidence>& evidence,
                                                            double penetration) const {
    constexpr double kTellingAnswers = 20;
    std::vector<std::vector<Doubt>> doubts;
    for (const Evidence& signal : evidence) {
      doubts.emplace_back();
      for (const MovementMeasures& movement : signal.measures.movements) {
        const double answers = movement.connected.value / kTellingAnswers;
        doubts.back().push_back(
            {options_.hidden_hindrance + options_.unheard_hindrance / (1 + answers * answers),
             (1 + movement.connected.high) / (penetration * std::max(1.0, signal.tally.open_s)),
             !movement.performance});
      }
    }
    return doubts;
  }

  std::vector<size_t> free_among(const std::vector<size_t>& system, const std::vector<Evidence>& evidence) {
    std::vector<size_t> free;
    for (const size_t signal : system) {
      std::string& why = result_.signals[signal].why_left_alone;
      if (!bench_.signal(signal).phasing) {
        why = bench_.signal(signal).why_fixed;
      } else if (evidence[signal].tally.vehicles < options_.least_vehicles ||
                 !evidence[signal].measures.delay_s) {
        why = fmt::format("too few vehicles answered: {}", evidence[signal].tally.vehicles);
      } else {
        why = "no other plan is clearly better";
        free.push_back(signal);
      }
    }
    return free;
  }

  void describe_traffic(std::span<const NetworkModel> models) {
    for (const size_t signal : all_) {
      for (size_t index = 0; index < layouts_[signal].movements.size(); ++index) {
        const auto of_traffic = [&](double Traffic::Movement::*figure) {
          return positive_interval(models, [&](const auto& model) {
            return kHourS * model.traffic(signal).movements[index].*figure;
          });
        };
        result_.signals[signal].movements.push_back({true_amount(of_traffic(&Traffic::Movement::volume)),
                                                     of_traffic(&Traffic::Movement::saturation_flow),
                                                     positive_interval(models, [&](const auto& model) {
                                                       return model.flows(signal).movements[index].saturation;
                                                     })});
      }
      result_.signals[signal].delay =
          true_amount(positive_interval(models, [&](const auto& model) { return model.delay(signal); }));
    }
    result_.delay = true_amount(positive_interval(models, [&](const NetworkModel& model) {
      return delays_of(all_, {&model, 1})[0];
    }));
  }

  void describe_gains(const std::vector<Totals>& before, const std::vector<Totals>& after) {
    Totals all_before(options_.judging_models);
    Totals all_after(options_.judging_models);
    double changed = 0;
    for (const size_t signal : all_) {
      RetimedSignal& retimed = result_.signals[signal];
      if (bench_.is_changed(signal)) {
        retimed.timing = bench_.timing(signal);
        retimed.why_left_alone.clear();
        changed += retimed.delay.value;
      }
      retimed.gain = product_of(share_gained(before[signal], after[signal], retimed.timing ? 1 : 0, options_),
                                retimed.delay);
      std::ranges::transform(all_before, before[signal], all_before.begin(), std::plus());
      std::ranges::transform(all_after, after[signal], all_after.begin(), std::plus());
    }
    if (changed == 0) return;
    result_.gain_share = share_gained(all_before, all_after, changed / result_.delay.value, options_);
    result_.gain = product_of(result_.gain_share, result_.delay);
  }

  const std::vector<Layout>& layouts_;
  const RetimingOptions& options_;
  std::function<void(double)> advance_;
  Workbench bench_;
  std::vector<size_t> all_;
  RetimedPeriod result_;
};

}  // namespace

std::vector<RetimedPeriod> retime(const std::vector<PresentSignal>& signals, const Survey& survey,
                                  const SurveyMeasures& measures, const RetimingOptions& options,
                                  const std::function<void(double)>& progress) {
  const std::vector<Layout> layouts = layouts_of(signals);
  double done = 0;
  const auto advance = [&](double share) {
    done += share / static_cast<double>(survey.periods.size());
    if (progress) progress(done);
  };
  std::vector<RetimedPeriod> periods;
  for (size_t period = 0; period < survey.periods.size(); ++period) {
    std::vector<Evidence> evidence;
    for (size_t signal = 0; signal < signals.size(); ++signal)
      evidence.push_back({measures[period][signal], survey.signals[signal].tallies[period]});
    periods.push_back(PeriodRetiming(signals, layouts, options, advance)
                          .run(evidence, survey.periods[period].to_s - survey.periods[period].from_s));
  }
  return periods;
}

SurveyedTraffic traffic_at(const std::vector<PresentSignal>& signals, size_t signal,
                           const RetimedPeriod& retimed) {
  SurveyedTraffic traffic{{retimed.penetration.value, retimed.penetration.deviation()}};
  traffic.link_rates.resize(signals[signal].links.size());
  const std::vector<Questionnaire::Movement>& movements = signals[signal].questions.questionnaire.movements;
  for (size_t movement = 0; movement < movements.size(); ++movement) {
    const std::vector<uint16_t>& links = movements[movement].links;
    const Interval rate = retimed.signals[signal].movements[movement].volume_vph.times(
        1 / kHourS / static_cast<double>(links.size()));
    for (const uint16_t link : links) traffic.link_rates[link] = {rate.value, rate.deviation()};
  }
  return traffic;
}

}  // namespace greenveil

#include "greenveil/retiming/ensemble.hpp"

#include <random>

#include "greenveil/retiming/signal_fit.hpp"

namespace greenveil {
namespace {

// In the logarithm of the penetration.
constexpr double kBetweenSignals = 0.08;
constexpr double kErrorAtOneSignal = 0.15;
/// Vehicles' lengths, above all, which are the same at every signal and so do not average out.
constexpr double kErrorAtAll = 0.1;

LogPenetration pooled(const std::vector<LogPenetration>& findings) {
  const LogPenetration prior = SignalFit::kUnknownPenetration;
  const double prior_weight = 1 / (prior.deviation * prior.deviation);
  double weights = prior_weight;
  double sum = prior_weight * prior.mean;
  for (const LogPenetration& finding : findings) {
    // Each has the prior in it, which must count only once.
    const double weight = 1 / (finding.deviation * finding.deviation);
    if (!(weight > 1.2 * prior_weight)) continue;
    const double own_weight = 1 / (1 / (weight - prior_weight) + kErrorAtOneSignal * kErrorAtOneSignal);
    sum += own_weight * (weight * finding.mean - prior_weight * prior.mean) / (weight - prior_weight);
    weights += own_weight;
  }
  return {std::min(0.0, sum / weights), std::sqrt(1 / weights + kErrorAtAll * kErrorAtAll)};
}

void pass_platoons(std::vector<SignalFit>& fits, const std::vector<Layout>& layouts,
                   const std::vector<Schedule>& schedules, const LogPenetration& penetration,
                   const RetimingOptions& options) {
  std::vector<Traffic> traffic;
  traffic.reserve(fits.size());
  for (SignalFit& fit : fits) traffic.push_back(fit.fit(penetration));
  std::vector<size_t> all(fits.size());
  std::iota(all.begin(), all.end(), 0);
  NetworkModel network(layouts, std::move(traffic), options);
  network.settle(all, schedules);
  for (const size_t signal : all) fits[signal].set_inflows(network.inflows(signal, schedules));
}

LogPenetration find_penetration(std::vector<SignalFit>& fits) {
  std::vector<LogPenetration> findings;
  findings.reserve(fits.size());
  for (SignalFit& fit : fits) findings.push_back(fit.find_penetration());
  return pooled(findings);
}

}  // namespace

Ensemble fit_ensemble(const std::vector<Layout>& layouts, const std::vector<Schedule>& schedules,
                      const std::vector<Evidence>& evidence, double period_s, const RetimingOptions& options,
                      const std::function<void()>& advance) {
  std::vector<SignalFit> fits;
  fits.reserve(layouts.size());
  for (size_t signal = 0; signal < layouts.size(); ++signal)
    fits.emplace_back(layouts[signal], schedules[signal], evidence[signal].measures, evidence[signal].tally,
                      period_s);
  // The penetration and the platoons each depend on the other.
  LogPenetration penetration;
  for (int round = 0; round < 2; ++round) {
    penetration = find_penetration(fits);
    pass_platoons(fits, layouts, schedules, {penetration.mean, kBetweenSignals}, options);
  }

  // Draws come in mirrored pairs, so that a few of them centre on the best fit.
  Random random(0, "ensemble");
  const size_t count = options.searching_models + options.judging_models;
  std::vector<double> levels(count);
  for (size_t model = 0; model < count; ++model)
    levels[model] = model % 2 == 0 ? std::normal_distribution<>()(random) : -levels[model - 1];
  std::vector<std::vector<Traffic>> traffic(count);
  for (SignalFit& fit : fits) {
    for (size_t model = 0; model < count; ++model) {
      const double mean = penetration.mean + penetration.deviation * levels[model];
      traffic[model].push_back(fit.draw({mean, kBetweenSignals}, random, model % 2 == 1));
    }
    advance();
  }
  const double margin = kNinetyPercent * penetration.deviation;
  Ensemble ensemble{{},
                    {std::exp(penetration.mean), std::exp(penetration.mean - margin),
                     std::min(1.0, std::exp(penetration.mean + margin))}};
  for (std::vector<Traffic>& account : traffic)
    ensemble.models.emplace_back(layouts, std::move(account), options);
  return ensemble;
}

}  // namespace greenveil

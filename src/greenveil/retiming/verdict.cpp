#include "greenveil/retiming/verdict.hpp"

#include <algorithm>
#include <map>

namespace greenveil {
namespace {

Totals totals_of(std::span<const size_t> signals, std::span<const NetworkModel> models,
                 double (NetworkModel::*figure)(size_t) const) {
  Totals totals(models.size());
  for (size_t model = 0; model < models.size(); ++model) {
    for (const size_t signal : signals) totals[model] += (models[model].*figure)(signal);
  }
  return totals;
}

/// A few models may find an overload that the new plan cures. That widens the spread, but is no cause for
/// doubt.
Totals without_windfalls(const Totals& before, Totals after) {
  Totals ratios(before.size());
  for (size_t model = 0; model < ratios.size(); ++model)
    ratios[model] = after[model] / (before[model] + kInstantS);
  std::ranges::sort(ratios);
  for (size_t model = 0; model < ratios.size(); ++model)
    after[model] = std::max(after[model], ratios[ratios.size() / 4] * before[model]);
  return after;
}

class Judge {
 public:
  Judge(Workbench& bench, std::span<NetworkModel> models, const RetimingOptions& options)
      : bench_(bench), models_(models), options_(options) {}

  /// Restores `changed` unless their new plans are clearly better at `affected`.
  void judge(const std::vector<size_t>& changed, const std::vector<size_t>& affected) {
    std::map<size_t, PlanTimes> proposed;
    for (const size_t signal : changed) {
      if (bench_.is_changed(signal)) proposed[signal] = bench_.timing(signal);
    }
    if (proposed.empty()) return;
    const Totals after = costs(affected);
    for (const auto& entry : proposed) bench_.restore(entry.first);
    const Totals before = costs(affected);
    const double share = normal_interval_of(delays_of(changed, models_)).value /
                         (normal_interval_of(before).value + kInstantS);
    const Interval gain = share_gained(before, without_windfalls(before, after), share, options_);
    if (gain.value <= options_.least_evidence * gain.deviation()) return;
    for (const auto& [signal, timing] : proposed) bench_.set(signal, timing);
    bench_.settle(affected);
  }

 private:
  Totals costs(const std::vector<size_t>& signals) {
    bench_.settle(signals);
    return totals_of(signals, models_, &NetworkModel::cost);
  }

  Workbench& bench_;
  std::span<NetworkModel> models_;
  const RetimingOptions& options_;
};

}  // namespace

Totals delays_of(std::span<const size_t> signals, std::span<const NetworkModel> models) {
  return totals_of(signals, models, &NetworkModel::delay);
}

Interval share_gained(const Totals& before, const Totals& after, double changed,
                      const RetimingOptions& options) {
  // Models differ most in how long an overloaded queue is, and agree far better on ratios.
  Totals gains(before.size());
  for (size_t model = 0; model < gains.size(); ++model) {
    const double gain = std::log((before[model] + kInstantS) / (after[model] + kInstantS));
    gains[model] = gain > 0 ? options.realised_share * gain : gain;
  }
  const double mean = normal_interval_of(gains).value;
  const Interval logs =
      normal_interval_of(gains, std::hypot(options.gain_error * mean, options.delay_error * changed));
  return {-std::expm1(-logs.value), -std::expm1(-logs.low), -std::expm1(-logs.high)};
}

void drop_doubtful_changes(Workbench& bench, const std::vector<size_t>& system,
                           std::span<NetworkModel> models, const RetimingOptions& options) {
  bench.use(models);
  bench.settle(system);
  Judge judge(bench, models, options);
  for (const size_t signal : system) {
    std::vector<size_t> affected = bench.layout(signal).downstream;
    affected.insert(affected.begin(), signal);
    judge.judge({signal}, affected);
  }
  // Signals on a new common cycle each need the others, which says nothing for the cycle itself.
  if (system.size() > 1) judge.judge(system, system);
}

}  // namespace greenveil

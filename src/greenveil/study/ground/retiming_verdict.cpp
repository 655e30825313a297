#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/study/ground/retiming_trial.hpp"
#include "greenveil/study/results_csv.hpp"

namespace greenveil {
namespace {

using Rival = RetimingTrial::Contender;
using Trials = std::vector<RetimingTrial>;

constexpr int kRetimingVerdictVersion = 1;

double ratio_of(const RetimingTrial& trial, Rival contender, Rival base = RetimingTrial::kOwn) {
  return trial.delay_s[base] > 0 ? trial.delay_s[contender] / trial.delay_s[base] : 1;
}

double mean_ratio(const Trials& trials, Rival contender, Rival base = RetimingTrial::kOwn) {
  double logs = 0;
  for (const RetimingTrial& trial : trials) logs += std::log(ratio_of(trial, contender, base));
  return std::exp(logs / static_cast<double>(trials.size()));
}

std::string mean_and_worst(const Trials& trials, Rival contender, Rival base = RetimingTrial::kOwn) {
  double worst = 0;
  for (const RetimingTrial& trial : trials) worst = std::max(worst, ratio_of(trial, contender, base));
  return fmt::format("{:.3f} ({:.2f})", mean_ratio(trials, contender, base), worst);
}

std::string share_of_gain(const Trials& trials, Rival rival) {
  const double gain = 1 - mean_ratio(trials, rival);
  return gain > 0 ? fmt::format("{:.2f}", (1 - mean_ratio(trials, RetimingTrial::kPrivate)) / gain) : "";
}

std::string share_text(size_t part, size_t whole) {
  return whole == 0 ? ""
                    : fmt::format("{:.1f}% of {}",
                                  100.0 * static_cast<double>(part) / static_cast<double>(whole), whole);
}

std::vector<std::string> column_of(const std::string& heading, const Trials& trials) {
  RetimingTrial sum;
  size_t changed = 0;
  size_t foreseen = 0;
  for (const RetimingTrial& trial : trials) {
    sum.intervals += trial.intervals;
    sum.intervals_covering += trial.intervals_covering;
    sum.volumes += trial.volumes;
    sum.volumes_covering += trial.volumes_covering;
    sum.delay_errors.insert(sum.delay_errors.end(), trial.delay_errors.begin(), trial.delay_errors.end());
    if (trial.signals_changed == 0) continue;
    ++changed;
    foreseen += static_cast<size_t>(trial.expected_gain.low <= trial.real_gain &&
                                    trial.real_gain <= trial.expected_gain.high);
  }
  return {heading,
          fmt::format("{} of {}", changed, trials.size()),
          mean_and_worst(trials, RetimingTrial::kPrivate),
          mean_and_worst(trials, RetimingTrial::kNoNoise),
          mean_and_worst(trials, RetimingTrial::kAllVehicles),
          share_of_gain(trials, RetimingTrial::kNoNoise),
          share_of_gain(trials, RetimingTrial::kAllVehicles),
          mean_and_worst(trials, RetimingTrial::kPredictive, RetimingTrial::kPrivate),
          fmt::format("{} of {}", foreseen, changed),
          share_text(sum.intervals_covering, sum.intervals),
          share_text(sum.volumes_covering, sum.volumes),
          sum.delay_errors.empty() ? "" : fmt::format("{:.1f}%", 100 * interval_of(sum.delay_errors).value)};
}

}  // namespace

Rows verdict_table(const Trials& trials) {
  Rows rows = {{"Geometric mean (worst)"},
               {"Retimed"},
               {"Delay over the own plans"},
               {"The same with no noise"},
               {"The same from every vehicle"},
               {"Share of the gain with no noise"},
               {"Share of the gain from every vehicle"},
               {"predictive --survey over the new plans"},
               {"Real gain within the expected"},
               {"Intervals that cover the truth"},
               {"Volumes that do"},
               {"Median error in delay, from 200 veh/h"}};
  const auto add = [&](const std::string& heading, const Trials& some) {
    const std::vector<std::string> column = column_of(heading, some);
    for (size_t row = 0; row < rows.size(); ++row) rows[row].push_back(column[row]);
  };
  for (const RetimingTrial& first : trials) {
    if (std::ranges::count(rows.front(), first.where.family) > 0) continue;
    Trials family = trials;
    std::erase_if(family,
                  [&](const RetimingTrial& trial) { return trial.where.family != first.where.family; });
    add(first.where.family, family);
  }
  if (rows.front().size() > 2) add("all", trials);
  return rows;
}

std::string trials_csv(const Trials& trials) {
  std::vector<Json> rows;
  for (const RetimingTrial& trial : trials) {
    rows.push_back({{"family", trial.where.family},
                    {"scenario", trial.where.name},
                    {"signals", trial.signals},
                    {"signals_changed", trial.signals_changed},
                    {"own_delay_s", trial.delay_s[RetimingTrial::kOwn]},
                    {"over_own", ratio_of(trial, RetimingTrial::kPrivate)},
                    {"no_noise_over_own", ratio_of(trial, RetimingTrial::kNoNoise)},
                    {"all_vehicles_over_own", ratio_of(trial, RetimingTrial::kAllVehicles)},
                    {"predictive_over_own", ratio_of(trial, RetimingTrial::kPredictive)},
                    {"gain_vehicle_hours", trial.real_gain},
                    {"expected_gain", trial.expected_gain.value},
                    {"expected_gain_low", trial.expected_gain.low},
                    {"expected_gain_high", trial.expected_gain.high},
                    {"intervals", trial.intervals},
                    {"intervals_covering", trial.intervals_covering},
                    {"format_version", kRetimingVerdictVersion}});
  }
  return csv_of(rows);
}

}  // namespace greenveil

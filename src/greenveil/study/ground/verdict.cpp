#include "greenveil/study/ground/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/study/results_csv.hpp"

namespace greenveil {
namespace {

constexpr int kFormatVersion = 1;
/// Keeps a ratio finite on a road with no delay.
constexpr double kLeastDelayS = 0.01;

/// The runs of one contender on one scenario.
struct Runs {
  std::map<uint64_t, const RunResult*> by_seed;

  /// Over those that succeeded.
  [[nodiscard]] Estimate estimate(const char* figure) const {
    std::vector<double> values;
    for (const auto& [seed, run] : by_seed) {
      if (run->summary) values.push_back(run->summary->at(figure));
    }
    return values.empty() ? Estimate{} : estimate_of(values);
  }

  [[nodiscard]] size_t failed() const {
    return std::ranges::count_if(by_seed, [](const auto& entry) { return !entry.second->summary; });
  }
};

double ratio(double delay_s, double reference_s) {
  return delay_s > 0 && reference_s > 0
             ? std::max(kLeastDelayS, delay_s) / std::max(kLeastDelayS, reference_s)
             : 0;
}

Trial trial_of(const std::string& contender, const GroundScenario& where, const Runs& runs, const Runs& own,
               const Runs& loops) {
  const Estimate delay = runs.estimate("delay_s");
  const auto more = [&](const char* figure) {
    return runs.estimate(figure).mean > own.estimate(figure).mean;
  };
  return {contender,
          where,
          delay.mean,
          ratio(delay.mean, own.estimate("delay_s").mean),
          ratio(delay.highest, own.estimate("delay_s").highest),
          ratio(delay.mean, loops.estimate("delay_s").mean),
          more("unfinished") || more("teleports"),
          runs.failed()};
}

std::string geometric_mean(const std::vector<Trial>& trials, double Trial::*figure) {
  std::vector<double> logarithms;
  for (const Trial& trial : trials) {
    if (trial.*figure > 0) logarithms.push_back(std::log(trial.*figure));
  }
  return logarithms.empty() ? "" : fmt::format("{:.3f}", std::exp(estimate_of(logarithms).mean));
}

}  // namespace

std::vector<Trial> trials_of(const std::vector<GroundScenario>& ground,
                             const std::vector<RunResult>& results) {
  const std::vector<std::string> labels = full_labels(results);
  std::vector<std::string> contenders;
  std::map<std::pair<std::string, std::string>, Runs> runs;
  for (size_t index = 0; index < results.size(); ++index) {
    const RunResult& result = results[index];
    if (labels[index] != kAsIs && std::ranges::count(contenders, labels[index]) == 0)
      contenders.push_back(labels[index]);
    runs[{labels[index], result.settings.scenario}].by_seed[result.settings.seed] = &result;
  }
  std::vector<Trial> trials;
  for (const std::string& contender : contenders) {
    for (const GroundScenario& where : ground) {
      const auto of = [&](std::string_view label) { return runs[{std::string(label), where.scenario}]; };
      trials.push_back(trial_of(contender, where, of(contender), of(kAsIs), of(kLoops)));
    }
  }
  return trials;
}

Rows verdict_table(const std::vector<Trial>& trials, const std::string& family) {
  Rows rows = {{"Controller", "Over own plan", "Worst scenario", "Worst run", "Over loops", "Strands more in",
                "Worst is"}};
  for (auto next = trials.begin(); next != trials.end();) {
    std::vector<Trial> own;
    size_t failed_runs = 0;
    for (const std::string& contender = next->contender; next != trials.end() && next->contender == contender;
         ++next) {
      if (!family.empty() && next->where.family != family) continue;
      own.push_back(*next);
      failed_runs += next->failed_runs;
    }
    if (own.empty()) continue;
    const Trial& worst = *std::ranges::max_element(own, {}, &Trial::over_own);
    rows.push_back({worst.contender + (failed_runs > 0 ? fmt::format(": {} RUNS FAILED", failed_runs) : ""),
                    geometric_mean(own, &Trial::over_own), fmt::format("{:.2f}", worst.over_own),
                    fmt::format("{:.2f}", std::ranges::max(own, {}, &Trial::worst_run).worst_run),
                    geometric_mean(own, &Trial::over_loops),
                    fmt::format("{} of {}", std::ranges::count(own, true, &Trial::strands_more), own.size()),
                    worst.where.name});
  }
  return rows;
}

std::string trials_csv(const std::vector<Trial>& trials) {
  std::vector<Json> rows;
  rows.reserve(trials.size());
  for (const Trial& trial : trials) {
    rows.push_back({{"controller", trial.contender},
                    {"family", trial.where.family},
                    {"scenario", trial.where.name},
                    {"delay_s", trial.delay_s},
                    {"over_own_plan", trial.over_own},
                    {"worst_run", trial.worst_run},
                    {"over_loops", trial.over_loops},
                    {"strands_more", trial.strands_more},
                    {"failed_runs", trial.failed_runs},
                    {"format_version", kFormatVersion}});
  }
  return csv_of(rows);
}

}  // namespace greenveil

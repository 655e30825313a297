#include "greenveil/study/ground/retiming_trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/secure/crypto.hpp"
#include "greenveil/sim/survey/new_plans.hpp"
#include "greenveil/study/survey/findings.hpp"
#include "greenveil/survey/survey_file.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr double kHourS = 3600;
constexpr double kBusyVph = 200;

/// Named for its content, so that equal plans are simulated once.
fs::path keep(const std::string& text, const fs::path& folder, const std::string& ending) {
  fs::path file = fs::absolute(folder) / fmt::format("{:.16}{}", to_hex(digest_of(bytes_of(text))), ending);
  write_atomically(file, text);
  return file;
}

size_t changed_in(const Findings& findings) {
  size_t changed = 0;
  for (size_t signal = 0; signal < findings.network.signals.size(); ++signal) {
    changed += static_cast<size_t>(std::ranges::any_of(findings.retimed, [&](const RetimedPeriod& period) {
      return period.signals[signal].timing.has_value();
    }));
  }
  return changed;
}

RunSettings under_new_plans(RunSettings run, const Findings& findings, const fs::path& folder) {
  if (changed_in(findings) == 0) return run;
  const std::string plans = plans_xml(findings.network, findings.survey.periods, findings.retimed);
  run.sumo_arguments.insert(run.sumo_arguments.end(), {"-a", keep(plans, folder, ".add.xml")});
  return run;
}

struct Truth {
  double vehicles = 0;
  double delay_s = 0;
  double stops = 0;
  double unstopped = 0;
  double stopped_again = 0;
};

void check_movement(const Truth& truth, double open_s, const MovementMeasures& measures,
                    const FittedMovement& fitted, RetimingTrial& trial) {
  const auto covers = [](const Interval& interval, double value) {
    return static_cast<size_t>(interval.low <= value && value <= interval.high);
  };
  const double volume_vph = kHourS * truth.vehicles / open_s;
  // A busy movement that is given no delay has missed it altogether.
  if (volume_vph >= kBusyVph && truth.delay_s > 0) {
    const double found_s = measures.performance ? measures.performance->delay_s.value : 0;
    trial.delay_errors.push_back(std::abs(found_s * truth.vehicles / truth.delay_s - 1));
  }
  if (!measures.performance || truth.vehicles == 0) return;
  const Performance& found = *measures.performance;
  for (const auto& [interval, total] : {std::pair{found.delay_s, truth.delay_s},
                                        {found.stops, truth.stops},
                                        {found.arrivals_on_green, truth.unstopped},
                                        {found.split_failures, truth.stopped_again}}) {
    ++trial.intervals;
    trial.intervals_covering += covers(interval, total / truth.vehicles);
  }
  ++trial.volumes;
  trial.volumes_covering += covers(fitted.volume_vph, volume_vph);
}

void check_survey(const Findings& findings, const std::vector<SurveyDay>& days, RetimingTrial& trial) {
  const Survey& survey = findings.survey;
  for (size_t number = 0; number < survey.signals.size(); ++number) {
    const SurveyedSignal& signal = survey.signals[number];
    std::vector<std::vector<Truth>> truths(survey.periods.size(), std::vector<Truth>(signal.names.size()));
    for (const SurveyDay& day : days) {
      for (const Passage& passage : day.signals[number].all) {
        const std::optional<size_t> movement = signal.questionnaire.movement_of(passage.link);
        if (!movement) continue;
        Truth& truth = truths[period_of(survey.periods, passage.arrival_s)][*movement];
        truth = {truth.vehicles + 1, truth.delay_s + passage.delay_s, truth.stops + passage.stops,
                 truth.unstopped + (passage.stops == 0 ? 1 : 0),
                 truth.stopped_again + (passage.stops > 1 ? 1 : 0)};
      }
    }
    for (size_t period = 0; period < truths.size(); ++period) {
      for (size_t movement = 0; movement < signal.names.size(); ++movement) {
        check_movement(truths[period][movement], signal.tallies[period].open_s,
                       findings.measures[period][number].movements[movement],
                       findings.retimed[period].signals[number].movements[movement], trial);
      }
    }
  }
}

}  // namespace

RetimingTrial prepare_trial(const GroundScenario& where, SurveyDesign design, size_t jobs,
                            const fs::path& folder) {
  create_output_directory(folder);
  design.run.scenario = where.scenario;
  design.run.skip_crypto = design.with_truth = true;
  const PresentNetwork network = read_present_network(design.run);
  std::vector<SurveyDay> days = simulate_days(network.signals, design, jobs);
  const auto find = [&] {
    return findings_of(network, release_survey(network.signals, days, design), where.name, {}, {});
  };

  const Findings found = find();
  RetimingTrial trial{
      .where = where, .signals = network.signals.size(), .signals_changed = changed_in(found)};
  check_survey(found, days, trial);
  for (size_t period = 0; period < found.retimed.size(); ++period) {
    const Period& time = found.survey.periods[period];
    const Interval gain = found.retimed[period].gain.times((time.to_s - time.from_s) / kHourS);
    const Interval& sum = trial.expected_gain;
    trial.expected_gain = {sum.value + gain.value, sum.low + gain.low, sum.high + gain.high};
  }
  RunSettings& own = trial.runs[RetimingTrial::kOwn] = design.run;
  own.controller = kAsIs;
  own.keep_sumo_outputs = false;
  trial.runs[RetimingTrial::kPrivate] = under_new_plans(own, found, folder);
  RunSettings& predictive = trial.runs[RetimingTrial::kPredictive] = own;
  predictive.controller = RunSettings().controller;
  predictive.survey = keep(to_text(to_json(found.survey, found.measures)), folder, ".survey.json");

  design.epsilon = kMostEpsilon;
  trial.runs[RetimingTrial::kNoNoise] = under_new_plans(own, find(), folder);
  design.run.conditions = Conditions::kIdeal;
  for (SurveyDay& day : days) {
    for (SurveyDay::Signal& signal : day.signals) signal.connected = std::move(signal.all);
  }
  trial.runs[RetimingTrial::kAllVehicles] = under_new_plans(own, find(), folder);
  return trial;
}

std::vector<RunSettings> runs_of(const std::vector<RetimingTrial>& trials, size_t seeds) {
  std::vector<RunSettings> runs;
  for (const RetimingTrial& trial : trials) {
    for (const RunSettings& contender : trial.runs) {
      for (size_t seed = 0; seed < seeds; ++seed) runs.emplace_back(contender).seed += seed;
    }
  }
  return runs;
}

void score(std::vector<RetimingTrial>& trials, const std::vector<RunResult>& results) {
  const size_t seeds = results.size() / trials.size() / RetimingTrial::kContenders;
  auto result = results.begin();
  for (RetimingTrial& trial : trials) {
    const double vehicles = result->summary->at("vehicles");
    for (double& delay_s : trial.delay_s) {
      for (size_t seed = 0; seed < seeds; ++seed)
        delay_s += result++->summary->at("delay_s").get<double>() / static_cast<double>(seeds);
    }
    trial.real_gain =
        (trial.delay_s[RetimingTrial::kOwn] - trial.delay_s[RetimingTrial::kPrivate]) * vehicles / kHourS;
  }
}

}  // namespace greenveil

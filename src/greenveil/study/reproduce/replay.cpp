#include "greenveil/study/reproduce/replay.hpp"

#include <algorithm>
#include <chrono>

#include "greenveil/control/paper/arrival_estimator.hpp"
#include "greenveil/control/paper/timing_cuts.hpp"
#include "greenveil/control/paper/timing_lp.hpp"
#include "greenveil/sim/reference_junction.hpp"

namespace greenveil {
namespace {

/// In the reference junction each ring has a left with one lane and then a through with two, on each side of
/// the barrier.
const std::vector<size_t> kLanes = {1, 2, 1, 2, 1, 2, 1, 2};
constexpr int kRepeats = 20;

std::vector<StreamSums> sums_of(const Json& round, const char* kind) {
  std::vector<StreamSums> streams;
  for (size_t stream = 0; stream < kLanes.size(); ++stream) {
    const auto sum = [&](size_t variable) {
      const Json& cell = round["cells"][3 * stream + variable];
      return NoisySum{cell[kind], {cell["scale"]}};
    };
    streams.push_back(
        {sum(0), sum(1), sum(2),
         round["time_s"].get<double>() - round["cells"][3 * stream + 2]["origin_s"].get<double>()});
  }
  return streams;
}

TimingProblem problem_at(const std::vector<StreamSums>& sums, const ArrivalEstimator& estimator) {
  TimingProblem problem{{}, {{{{0, 1}, {2, 3}}}, {{{4, 5}, {6, 7}}}}, {}, 0, 180};
  // The group that has waited longer is about to be served.
  if (sums[1].red_elapsed_s < sums[5].red_elapsed_s) std::ranges::reverse(problem.groups);
  for (size_t stream = 0; stream < sums.size(); ++stream) {
    problem.streams.push_back({std::to_string(stream), 10, 60, 3, 0, 2, 1, 2, sums[stream].red_elapsed_s,
                               std::max(0.0, sums[stream].queued.value), estimator.shares()[stream]});
  }
  return problem;
}

double milliseconds_of(Timing (*solve)(const TimingProblem&), const TimingProblem& problem) {
  const auto start = std::chrono::steady_clock::now();
  (void)solve(problem);
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

double distance_between(std::vector<double> sample, const std::vector<double>& sorted_truth) {
  std::ranges::sort(sample);
  double distance = 0;
  for (size_t rank = 0; rank < sample.size(); ++rank) {
    const double truth =
        static_cast<double>(std::ranges::lower_bound(sorted_truth, sample[rank]) - sorted_truth.begin()) /
        static_cast<double>(sorted_truth.size());
    const double gap = truth - static_cast<double>(rank) / static_cast<double>(sample.size());
    distance = std::max({distance, gap, 1 / static_cast<double>(sample.size()) - gap});
  }
  return distance;
}

std::vector<Replay::Sampling> samplings_of(const Design& design, TimingProblem problem,
                                           const ArrivalEstimator& estimator) {
  Random random(1, "scenarios");
  std::vector<double> truth = estimator.sample_total_rates(100000, random);
  std::ranges::sort(truth);
  std::vector<Replay::Sampling> samplings;
  for (const double count : design.scenario_counts) {
    Replay::Sampling& sampling = samplings.emplace_back(Replay::Sampling{count});
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
      problem.total_rates = estimator.sample_total_rates(static_cast<size_t>(count), random);
      sampling.distance += distance_between(problem.total_rates, truth) / kRepeats;
      sampling.whole_lp_ms += milliseconds_of(solve_whole_lp, problem) / kRepeats;
      sampling.cuts_ms += milliseconds_of(solve_by_cuts, problem) / kRepeats;
    }
  }
  return samplings;
}

}  // namespace

Replay replay(const Design& design) {
  const RunSettings settings{.scenario = "high",
                             .controller = "privacy-lp",
                             .skip_crypto = true,
                             .sumo_arguments = design.sumo_arguments,
                             .trace = Trace::kEveryRound};
  const Json rounds = run(settings).trace["rounds"];
  ArrivalEstimator exact(kLanes, settings.control);
  ArrivalEstimator noisy(kLanes, settings.control);
  Replay result;
  std::vector<StreamSums> latest;
  for (const Json& round : rounds) {
    if (round["time_s"] > kReferenceScoredPeriod.end_s) break;
    exact.add(sums_of(round, "true"));
    noisy.add(latest = sums_of(round, "released"));
    if (!kReferenceScoredPeriod.contains(round["time_s"]) || !exact.total_rate() || !noisy.total_rate())
      continue;
    const Replay::Rates total{3600 * *exact.total_rate(), 3600 * *noisy.total_rate()};
    result.total.push_back(total);
    result.left.push_back({total.exact * exact.shares()[0], total.noisy * noisy.shares()[0]});
    result.through.push_back({total.exact * exact.shares()[1], total.noisy * noisy.shares()[1]});
  }
  result.samplings = samplings_of(design, problem_at(latest, noisy), noisy);
  return result;
}

}  // namespace greenveil

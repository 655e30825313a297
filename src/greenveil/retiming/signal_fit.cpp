#include "greenveil/retiming/signal_fit.hpp"

#include <random>

#include "greenveil/retiming/least_squares.hpp"

namespace greenveil {
namespace {

// The unknowns of the whole signal. Those of its movements and approaches follow.
enum Unknown : size_t {
  kPenetration,
  kDischarge,
  kStartup,
  kUnhindered,
  kGap,
  kCrossingGap,
  kWaitingInside,
  kPeaking,
  kSignalUnknowns
};

/// The first unknown is the logarithm of the penetration, in steps of this.
constexpr double kPenetrationStep = 0.3;

// How far the model is off, even for the true traffic.
constexpr double kCountError = 0.03;
constexpr double kDelayError = 0.12;
constexpr double kStoppedError = 0.09;
constexpr double kStoodError = 0.2;
constexpr double kArrivalError = 0.05;
constexpr double kGreenError = 0.025;
/// Delays are compared by their ratio, and this keeps small ones from counting for too much.
constexpr double kSmallDelayS = 4;

/// A queue seldom leaves much faster than usual, but a blocked one may be far slower.
double discharge_factor(double unknown) {
  constexpr double kSkew = 1.1;
  return std::exp(std::max(-3.0, -0.1 * std::expm1(-kSkew * unknown) / kSkew));
}

double log_deviation(const Interval& interval, double plus) {
  return std::log((interval.high + plus) / (interval.low + plus)) / (2 * kNinetyPercent);
}

double ratio_misfit(double modelled, const Interval& seen, double plus, double model_error) {
  return std::log((modelled + plus) / (seen.value + plus)) /
         std::hypot(log_deviation(seen, plus), model_error);
}

double misfit(double modelled, const Interval& seen, double model_error) {
  return (modelled - seen.value) / std::hypot(seen.deviation(), model_error);
}

/// Far out it grows more slowly, so that what the model cannot explain does not bend all the rest.
double tempered(double misfit) { return 2 * std::asinh(misfit / 2); }

}  // namespace

SignalFit::SignalFit(const Layout& layout, const Schedule& schedule, const SignalMeasures& measures,
                     const Tally& tally, double period_s)
    : layout_(layout),
      schedule_(schedule),
      measures_(measures),
      tally_(tally),
      period_s_(period_s),
      inflows_(layout.approaches.size()) {
  size_t unknowns = kSignalUnknowns + 2 * layout.movements.size();
  for (const Layout::Approach& approach : layout.approaches) unknowns += approach.feeders.empty() ? 1 : 3;
  best_.resize(unknowns);
}

Traffic SignalFit::traffic_of(std::span<const double> unknowns) const {
  // Each is a usual value, times a factor whose logarithm has the spread given.
  Traffic traffic{.startup_s = 1.4 * std::exp(0.4 * unknowns[kStartup]),
                  .unhindered_s = 6 * std::exp(0.4 * unknowns[kUnhindered]),
                  .gap_s = 2.5 * std::exp(0.3 * unknowns[kGap]),
                  .crossing_gap_s = 3.3 * std::exp(0.4 * unknowns[kCrossingGap]),
                  .waiting_inside = std::exp(0.45 * unknowns[kWaitingInside]),
                  .peaking = std::min(0.9, 0.12 * std::exp(0.7 * unknowns[kPeaking])),
                  .penetration = std::exp(kPenetrationStep * unknowns[kPenetration]),
                  .period_s = period_s_};
  const double* next = &unknowns[kSignalUnknowns];
  for (size_t movement = 0; movement < layout_.movements.size(); ++movement) {
    // Its spread is nearer normal in the square root than in the logarithm.
    const Interval& seen = measures_.movements[movement].connected;
    const double spread = std::hypot((std::sqrt(seen.high) - std::sqrt(seen.low)) / (2 * kNinetyPercent),
                                     kCountError * std::sqrt(seen.value) / 2);
    const double root = std::max(0.1, std::sqrt(seen.value) + spread * *next++);
    const double flow = layout_.movements[movement].saturation_flow * std::exp(0.06 * unknowns[kDischarge]);
    traffic.movements.push_back(
        {tally_.vehicles == 0 ? 1e-6 : root * root / (traffic.penetration * tally_.open_s),
         flow * discharge_factor(*next++), flow});
  }
  for (const Layout::Approach& layout : layout_.approaches) {
    Traffic::Approach& approach =
        traffic.approaches.emplace_back(Traffic::Approach{2.5 * std::exp(0.6 * *next++)});
    if (layout.feeders.empty()) continue;
    approach.platoon_share = 1 / (1 + std::exp(-1.8 - *next++));
    approach.lag_s = (1.5 + 0.1 * layout.feeders.front().travel_s) * *next++;
  }
  return traffic;
}

void SignalFit::add_measures(const Traffic& traffic, std::vector<double>& misfits) const {
  double stopped = 1e-9;
  double stood_m = 0;
  for (size_t movement = 0; movement < flows_.movements.size(); ++movement) {
    const Flows::Movement& flow = flows_.movements[movement];
    stopped += traffic.movements[movement].volume * flow.stopped;
    stood_m += traffic.movements[movement].volume * flow.stopped * flow.stood_m;
    if (const std::optional<Performance>& seen = measures_.movements[movement].performance) {
      misfits.push_back(tempered(ratio_misfit(flow.delay_s, seen->delay_s, kSmallDelayS, kDelayError)));
      misfits.push_back(tempered(misfit(1 - flow.stopped, seen->arrivals_on_green, kStoppedError)));
    }
    if (const LightsLog& lights = tally_.lights; schedule_.actuated && lights.watched_s > 0) {
      // Movements that run together say the same thing.
      const double repeats = std::max(1.0, static_cast<double>(flows_.movements.size()) / 4);
      misfits.push_back(
          tempered((flow.green_share - lights.green_s[movement] / lights.watched_s) / kGreenError) /
          std::sqrt(repeats));
    }
  }
  if (measures_.stood_m)
    misfits.push_back(tempered(ratio_misfit(stood_m / stopped, *measures_.stood_m, 3, kStoodError)));
}

void SignalFit::add_arrivals(std::vector<double>& misfits) const {
  constexpr size_t kBinsInOne = kBins / kArrivalBins;
  static_assert(kBinsInOne * kArrivalBins == kBins);
  for (size_t approach = 0; approach < layout_.approaches.size(); ++approach) {
    if (!measures_.arrivals[approach] || layout_.approaches[approach].feeders.empty()) continue;
    for (size_t bin = 0; bin < kArrivalBins; ++bin) {
      const double* first = &flows_.arrivals[approach][bin * kBinsInOne];
      misfits.push_back(tempered(misfit(std::accumulate(first, first + kBinsInOne, 0.0) / kBins,
                                        (*measures_.arrivals[approach])[bin], kArrivalError)));
    }
  }
}

void SignalFit::misfits_of(std::span<const double> unknowns, std::vector<double>& misfits) {
  const Traffic traffic = traffic_of(unknowns);
  model_.predict(layout_, schedule_, traffic, inflows_, flows_);
  misfits.assign(unknowns.begin(), unknowns.end());
  misfits[kPenetration] = (std::log(traffic.penetration) - penetration_.mean) / penetration_.deviation;
  add_measures(traffic, misfits);
  add_arrivals(misfits);
}

double SignalFit::solve(std::vector<double>& unknowns, const std::vector<double>& errors) {
  const Misfits misfits = [&](std::span<const double> tried, std::vector<double>& found) {
    misfits_of(tried, found);
    for (size_t index = 0; index < errors.size(); ++index) found[index] -= errors[index];
  };
  // Delay hardly depends on a lane's discharge until it is nearly full, so no slope leads to a blocked one.
  for (size_t movement = 0; movement < layout_.movements.size(); ++movement) {
    if (measures_.movements[movement].performance)
      scan_one(misfits, unknowns, kSignalUnknowns + 2 * movement + 1,
               {0, -1.2, -1.6, -1.9, -2.15, -2.4, -2.6});
  }
  return minimise_squares(misfits, unknowns);
}

LogPenetration SignalFit::find_penetration() {
  constexpr int kLevels = 24;
  penetration_ = kUnknownPenetration;
  // The misfit is flat where the roads seem empty, so the solver needs a start near the answer.
  std::vector<double> levels(kLevels);
  std::iota(levels.rbegin(), levels.rend(), 1 - kLevels);
  std::ranges::fill(best_, 0);
  scan_one([&](std::span<const double> tried, std::vector<double>& misfits) { misfits_of(tried, misfits); },
           best_, kPenetration, levels);
  const double variance = solve(best_, {});
  return {kPenetrationStep * best_[kPenetration], kPenetrationStep * std::sqrt(variance)};
}

Traffic SignalFit::fit(const LogPenetration& penetration) {
  penetration_ = penetration;
  solve(best_, {});
  return traffic_of(best_);
}

Traffic SignalFit::draw(const LogPenetration& penetration, Random& random, bool mirrored) {
  penetration_ = penetration;
  if (!mirrored) misfits_of(best_, errors_);
  for (double& error : errors_) error = mirrored ? -error : std::normal_distribution<>()(random);
  std::vector<double> unknowns = best_;
  solve(unknowns, errors_);
  return traffic_of(unknowns);
}

}  // namespace greenveil

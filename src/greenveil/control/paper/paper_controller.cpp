#include "greenveil/control/paper/paper_controller.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/control/paper/arrival_estimator.hpp"
#include "greenveil/control/paper/timing_cuts.hpp"
#include "greenveil/privacy/paper_mechanism.hpp"

namespace greenveil {
namespace {

constexpr double kDefaultMaxCycleS = 180;

/// Where one ring cannot last as long as the other must, it waits at the barrier: its last green takes that
/// time.
void allow_waiting_at_barriers(TimingProblem& problem) {
  const auto span_s = [&](const std::vector<size_t>& ring, double TimingStream::*green_s) {
    double total_s = 0;
    for (const size_t stream : ring)
      total_s += problem.streams[stream].*green_s + problem.streams[stream].clearance_s();
    return total_s;
  };
  for (const Group& group : problem.groups) {
    double longest_s = 0;
    for (const auto& ring : group.rings)
      longest_s = std::max(longest_s, span_s(ring, &TimingStream::max_green_s));
    for (const auto& ring : group.rings) {
      if (!ring.empty())
        problem.streams[ring.back()].max_green_s += longest_s - span_s(ring, &TimingStream::max_green_s);
    }
  }
}

/// The parts of the problem that never change.
TimingProblem problem_for(const Junction& junction, const ControlSettings& settings) {
  TimingProblem problem{{}, junction.groups, {0.0}, settings.min_cycle_s};
  problem.max_cycle_s = settings.max_cycle_s.value_or(
      std::max({kDefaultMaxCycleS, settings.min_cycle_s, cycle_s(junction, &Phase::own_green_s)}));
  for (const Phase& phase : junction.phases) {
    const double red_s = red_clearance_s(phase.change);
    problem.streams.push_back({phase.name, phase.min_green_s, phase.max_green_s,
                               duration_s(phase.change) - red_s, red_s, settings.startup_lost_s,
                               settings.yellow_lost_s, settings.headway_s});
  }
  allow_waiting_at_barriers(problem);
  try {
    validate(problem);
  } catch (const InputError& error) {
    reject("signal '{}': {}", junction.id, error.what());
  }
  return problem;
}

std::vector<size_t> lanes_of(const std::vector<Stream>& streams) {
  std::vector<size_t> lanes(streams.size());
  std::ranges::transform(streams, lanes.begin(), &Stream::lanes);
  return lanes;
}

class PaperController : public Controller {
 public:
  PaperController(const Junction& junction, const ControlSettings& settings, Random random, bool stochastic)
      : junction_(junction),
        settings_(settings),
        random_(std::move(random)),
        stochastic_(stochastic),
        streams_(streams_of(junction)),
        estimator_(lanes_of(streams_), settings),
        problem_(problem_for(junction, settings)) {}

  std::optional<Query> ask(const Lights& lights) override {
    if (!barriers_s_.empty() && barriers_s_.front() == lights.group_start_s) return std::nullopt;
    barriers_s_.push_front(lights.group_start_s);
    if (std::cmp_greater(barriers_s_.size(), settings_.answers + 1)) barriers_s_.pop_back();
    problem_.groups = junction_.groups;
    std::rotate(problem_.groups.begin(), problem_.groups.begin() + static_cast<std::ptrdiff_t>(lights.group),
                problem_.groups.end());

    Query query{{}, epsilon(), settings_.jam_spacing_m, settings_.queued_below_kmh / 3.6};
    for (size_t stream = 0; stream < streams_.size(); ++stream) {
      const PhaseLight& light = lights.phases[stream];
      problem_.streams[stream].red_elapsed_s = std::max(0.0, lights.group_start_s - light.green_end_s);
      const std::vector<uint16_t> links(streams_[stream].links.begin(), streams_[stream].links.end());
      const double time_bound_s = settings_.time_bound * red_time_s(lights, stream);
      query.cells.push_back({Measure::kCount, links, Motion::kQueued});
      query.cells.push_back({Measure::kQueuePosition, links, Motion::kQueued, settings_.position_bound});
      query.cells.push_back({Measure::kArrivalTime, links, Motion::kQueued, time_bound_s, light.green_end_s});
    }
    if (settings_.mechanism == Mechanism::kSecure) {
      // The three variables share one price equally, each in steps of an eighth of its bound.
      for (Cell& cell : query.cells) cell.unit = cell.bound / kStepsInABound;
      query.sensitivity = kCellsPerStream * kStepsInABound;
    } else {
      query.cells.push_back({Measure::kPresence});
    }
    return query;
  }

  void hear(const std::optional<Release>& release, const Lights& /*lights*/) override {
    for (TimingStream& stream : problem_.streams) stream.queued = 0;
    const bool heard = release && release->vehicles > 0;
    if (heard) learn(*release);
    if (!estimator_.total_rate()) return;
    problem_.total_rates = stochastic_ && heard ? estimator_.sample_total_rates(settings_.scenarios, random_)
                                                : std::vector{*estimator_.total_rate()};
    plan_.emplace();
    for (const GreenTime& green : solve_by_cuts(problem_).greens)
      plan_->push_back({green.end_s - green.start_s});
  }

  std::optional<Plan> decide(const Lights& lights) override {
    for (size_t stream = 0; stream < streams_.size(); ++stream) {
      red_for_s_[stream] = lights.phases[stream].green ? 0 : lights.now_s - lights.phases[stream].green_end_s;
    }
    return std::exchange(plan_, std::nullopt);
  }

  [[nodiscard]] std::optional<double> queued_vehicles() const override {
    double queued = 0;
    for (size_t stream = 0; stream < streams_.size(); ++stream) {
      queued +=
          static_cast<double>(streams_[stream].lanes) * estimator_.shares()[stream] * red_for_s_[stream];
    }
    return queued * estimator_.total_rate().value_or(0);
  }

 private:
  static constexpr size_t kCellsPerStream = 3;
  static constexpr uint64_t kStepsInABound = 8;
  static constexpr double kMostQueued = 1000;

  /// R_k of Eq. 42: the red so far, but not less than the change that began it.
  [[nodiscard]] double red_time_s(const Lights& lights, size_t stream) const {
    return std::max(
        {1.0, duration_s(junction_.phases[stream].change), lights.now_s - lights.phases[stream].green_end_s});
  }

  [[nodiscard]] double epsilon() const {
    if (settings_.mechanism == Mechanism::kSecure) return settings_.epsilon / settings_.answers;
    const double total = std::accumulate(head_counts_.begin(), head_counts_.end(), 0.0);
    const double vehicles = total / static_cast<double>(std::max<size_t>(1, head_counts_.size()));
    return paper_epsilon(settings_.identification_risk, settings_.directions, vehicles,
                         settings_.epsilon_floor);
  }

  void learn(const Release& release) {
    std::vector<StreamSums> round;
    for (size_t stream = 0; stream < streams_.size(); ++stream) {
      const NoisySum* sums = &release.sums[kCellsPerStream * stream];
      const double red_s = problem_.streams[stream].red_elapsed_s;
      const double answering_s =
          settings_.mechanism == Mechanism::kSecure ? barriers_s_.front() - barriers_s_.back() : red_s;
      round.push_back({sums[0], sums[1], sums[2], red_s, std::max(0.0, red_s - answering_s)});
      const bool counts = streams_[stream].lanes > 0 && sums[0].value > 0;
      problem_.streams[stream].queued = counts ? std::min(sums[0].value, kMostQueued) : 0;
    }
    estimator_.add(std::move(round));
    for (size_t stream = 0; stream < streams_.size(); ++stream)
      problem_.streams[stream].share = estimator_.shares()[stream];
    if (settings_.mechanism == Mechanism::kSecure) return;
    head_counts_.push_front(release.sums.back().value);
    if (std::cmp_greater(head_counts_.size(), settings_.history)) head_counts_.pop_back();
  }

  const Junction& junction_;
  ControlSettings settings_;
  Random random_;
  bool stochastic_;
  std::vector<Stream> streams_;
  ArrivalEstimator estimator_;
  TimingProblem problem_;
  std::deque<double> head_counts_;
  std::deque<double> barriers_s_;  ///< The last few asked at, newest first.
  std::optional<Plan> plan_;
  std::vector<double> red_for_s_ = std::vector<double>(streams_.size());
};

}  // namespace

std::unique_ptr<Controller> make_deterministic_controller(ControllerSetup setup) {
  return std::make_unique<PaperController>(setup.junction, setup.settings, std::move(setup.random), false);
}

std::unique_ptr<Controller> make_stochastic_controller(ControllerSetup setup) {
  return std::make_unique<PaperController>(setup.junction, setup.settings, std::move(setup.random), true);
}

}  // namespace greenveil

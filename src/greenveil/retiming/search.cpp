#include "greenveil/retiming/search.hpp"

#include <map>
#include <set>

#include "greenveil/retiming/minimise.hpp"
#include "greenveil/retiming/splits.hpp"

namespace greenveil {
namespace {

constexpr double kFirstStep = 0.15;
constexpr double kFineStep = 0.05;
constexpr int kOffsetsTried = 12;
constexpr int kCommonCycles = 6;

class Search {
 public:
  Search(Workbench& bench, const std::vector<size_t>& system, const std::vector<size_t>& free,
         std::span<NetworkModel> models, const RetimingOptions& options)
      : bench_(bench), system_(system), free_(free), models_(models), options_(options) {
    for (const size_t signal : free) splits_.emplace(signal, *bench.signal(signal).phasing);
  }

  void run(const std::function<void(double)>& advance) {
    bench_.use(models_);
    bench_.settle(system_);
    const std::vector<double> own_cycles = cycles();
    for (const size_t signal : free_) time_alone(signal);
    if (system_.size() == 1) {
      bench_.set(free_.front(), on_its_clock(free_.front(), alone_.at(free_.front())));
      advance(1);
      return;
    }
    const std::vector<double> common = common_cycles(own_cycles);
    const double part = 1 / static_cast<double>(common.size() + 4);
    for (const size_t signal : free_) bench_.restore(signal);
    screen_on_few_models([&] { improve(false); });
    for (const double cycle_s : common) {
      screen_on_few_models([&] { coordinate_on(cycle_s); });
      advance(part);
    }
    for (const auto& [signal, timing] : best_) bench_.set(signal, timing);
    for (int sweep = 0; sweep < 2; ++sweep) {
      bench_.settle(system_);
      improve(true);
      advance(2 * part);
    }
  }

 private:
  [[nodiscard]] std::vector<double> cycles() const {
    std::vector<double> cycles_s;
    for (const size_t signal : system_) cycles_s.push_back(bench_.schedules()[signal].cycle_s);
    std::ranges::sort(cycles_s);
    return cycles_s;
  }

  [[nodiscard]] std::pair<double, double> cycle_limits(size_t signal) const {
    const Splits& splits = splits_.at(signal);
    const double own_s = bench_.signal(signal).questions.plan.cycle_s();
    const double low_s = std::ceil(std::max(splits.shortest_cycle_s(), options_.min_cycle_s) - kInstantS);
    const double trusted_s = std::max(low_s, options_.most_cycle_growth * own_s);
    const double high_s =
        std::floor(std::min({splits.longest_cycle_s(), options_.max_cycle_s, trusted_s}) + kInstantS);
    return low_s <= high_s ? std::pair(low_s, high_s) : std::pair(own_s, own_s);
  }

  [[nodiscard]] PlanTimes on_its_clock(size_t signal, PlanTimes timing) const {
    timing.offset_s = bench_.signal(signal).phasing->junction.own_offset_s;
    return timing;
  }

  /// Its best cycle and splits, were its traffic to come evenly. It starts from the own plan.
  void time_alone(size_t signal) {
    const Splits& splits = splits_.at(signal);
    const std::pair<double, double> limits = cycle_limits(signal);
    const auto timing_at = [&](std::span<const double> point, bool rounded) {
      const double cycle_s = std::lerp(limits.first, limits.second, point[0] * point[0]);
      return PlanTimes{splits.greens(rounded && limits.first < limits.second ? std::round(cycle_s) : cycle_s,
                                     point.subspan(1), rounded)};
    };
    const auto cost_at = [&](std::span<const double> point) {
      return bench_.try_alone(signal, timing_at(point, false));
    };
    std::vector<double> point = splits.shares(bench_.timing(signal).green_s);
    const double own =
        (bench_.schedules()[signal].cycle_s - limits.first) / (limits.second - limits.first + kInstantS);
    point.insert(point.begin(), std::sqrt(std::clamp(own, 0.0, 1.0)));
    minimise_in_cube(cost_at, point, kFirstStep);
    minimise_in_cube(cost_at, point, kFineStep);
    bench_.set(signal, alone_[signal] = timing_at(point, true));
  }

  /// From the shortest that most signals could use to the longest that any wants, and those that run now.
  [[nodiscard]] std::vector<double> common_cycles(const std::vector<double>& own_s) const {
    const std::vector<double> alone_s = cycles();
    const double low_s = alone_s[alone_s.size() / 3];
    const double high_s = 1.15 * alone_s.back();
    std::set<double> tried = {own_s[own_s.size() / 2]};
    for (int step = 0; step < kCommonCycles; ++step)
      tried.insert(std::round(low_s * std::pow(high_s / low_s, step / (kCommonCycles - 1.0))));
    return {tried.begin(), tried.end()};
  }

  void screen_on_few_models(const std::function<void()>& plan) {
    bench_.use(models_.first(std::min(models_.size(), options_.screening_models)));
    bench_.settle(system_);
    plan();
    bench_.use(models_);
    const double cost = bench_.settle(system_);
    if (cost >= least_cost_) return;
    least_cost_ = cost;
    for (const size_t signal : free_) best_[signal] = bench_.timing(signal);
  }

  /// Signals join the wave one by one, so each fits those before it and none has to fit a guess.
  void coordinate_on(double cycle_s) {
    std::vector<size_t> joining;
    for (const size_t signal : free_) {
      const std::pair<double, double> limits = cycle_limits(signal);
      bench_.set(signal, alone_.at(signal));
      if (cycle_s < limits.first || cycle_s > limits.second) continue;
      const Splits& splits = splits_.at(signal);
      std::vector<double> shares = splits.shares(alone_.at(signal).green_s);
      minimise_in_cube(
          [&](std::span<const double> point) {
            return bench_.try_alone(signal, {splits.greens(cycle_s, point, false)});
          },
          shares, kFineStep);
      bench_.set(signal, {splits.greens(cycle_s, shares, true)});
      joining.push_back(signal);
    }
    bench_.settle(system_);
    for (const size_t signal : joining) find_offset(signal);
    for (const size_t signal : free_) {
      if (!bench_.timing(signal).offset_s) bench_.set(signal, on_its_clock(signal, bench_.timing(signal)));
    }
    bench_.settle(system_);
    improve(false);
  }

  void improve(bool splits_too) {
    for (const size_t signal : free_) {
      find_offset(signal);
      if (splits_too) refine(signal);
      part_if_better(signal);
    }
  }

  void find_offset(size_t signal) {
    const double cycle_s = bench_.schedules()[signal].cycle_s;
    double best_s = bench_.timing(signal).offset_s.value_or(0);
    double least = bench_.try_offset(signal, best_s);
    if (!is_in_a_wave(signal)) return;
    const auto consider = [&](double offset_s) {
      offset_s = std::round(offset_s - cycle_s * std::floor(offset_s / cycle_s));
      const double cost = bench_.try_offset(signal, offset_s);
      if (cost >= least) return;
      least = cost;
      best_s = offset_s;
    };
    const double start_s = best_s;
    for (int step = 1; step < kOffsetsTried; ++step) consider(start_s + cycle_s * step / kOffsetsTried);
    for (const double step_s : {cycle_s / kOffsetsTried / 2, cycle_s / kOffsetsTried / 4}) {
      const double middle_s = best_s;
      consider(middle_s - step_s);
      consider(middle_s + step_s);
    }
    bench_.try_offset(signal, best_s);
  }

  [[nodiscard]] bool is_in_a_wave(size_t signal) const {
    return std::ranges::any_of(bench_.neighbours(signal), [&](size_t other) {
      return share_a_cycle(bench_.schedules()[signal], bench_.schedules()[other]);
    });
  }

  /// Splits and offset together, since platoons favour some greens.
  void refine(size_t signal) {
    const Splits& splits = splits_.at(signal);
    const PlanTimes start = bench_.timing(signal);
    const double cycle_s = bench_.schedules()[signal].cycle_s;
    const auto timing_at = [&](std::span<const double> point, bool rounded) {
      const double offset_s = std::fmod(start.offset_s.value_or(0) + (point[0] - 0.5) * cycle_s / 2, cycle_s);
      const double in_cycle_s = offset_s < 0 ? offset_s + cycle_s : offset_s;
      return PlanTimes{splits.greens(cycle_s, point.subspan(1), rounded),
                       rounded ? std::round(in_cycle_s) : in_cycle_s};
    };
    std::vector<double> point = splits.shares(start.green_s);
    point.insert(point.begin(), 0.5);
    minimise_in_cube(
        [&](std::span<const double> tried) { return bench_.try_out(signal, timing_at(tried, false)); }, point,
        kFineStep);
    keep_the_better(signal, start, timing_at(point, true));
  }

  /// A light signal may lose more on a long common cycle than the wave gives it.
  void part_if_better(size_t signal) {
    const PlanTimes joined = bench_.timing(signal);
    keep_the_better(signal, joined, on_its_clock(signal, alone_.at(signal)));
  }

  void keep_the_better(size_t signal, const PlanTimes& first, const PlanTimes& second) {
    const double first_cost = bench_.try_out(signal, first);
    if (bench_.try_out(signal, second) >= first_cost) bench_.try_out(signal, first);
  }

  Workbench& bench_;
  const std::vector<size_t>& system_;
  const std::vector<size_t>& free_;
  std::span<NetworkModel> models_;
  const RetimingOptions& options_;
  std::map<size_t, Splits> splits_;
  std::map<size_t, PlanTimes> alone_;
  std::map<size_t, PlanTimes> best_;
  double least_cost_ = HUGE_VAL;
};

}  // namespace

std::vector<std::vector<size_t>> systems_of(const Workbench& bench) {
  const std::vector<Schedule>& schedules = bench.schedules();
  std::vector<std::vector<size_t>> systems;
  std::vector<bool> placed(schedules.size());
  for (size_t first = 0; first < schedules.size(); ++first) {
    if (placed[first]) continue;
    placed[first] = true;
    std::vector<size_t>& system = systems.emplace_back(1, first);
    for (size_t index = 0; schedules[first].offset_s && index < system.size(); ++index) {
      for (const size_t other : bench.neighbours(system[index])) {
        if (placed[other] || !schedules[other].offset_s) continue;
        placed[other] = true;
        system.push_back(other);
      }
    }
  }
  return systems;
}

void search(Workbench& bench, const std::vector<size_t>& system, const std::vector<size_t>& free,
            std::span<NetworkModel> models, const RetimingOptions& options,
            const std::function<void(double)>& advance) {
  if (free.empty()) return advance(1);
  Search(bench, system, free, models, options).run(advance);
}

}  // namespace greenveil

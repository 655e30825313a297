#include "greenveil/retiming/network_model.hpp"

namespace greenveil {
namespace {

constexpr double kPullAwayS = 2;
constexpr double kNearlyFull = 0.9;
constexpr double kOverFreeTravel = 1.1;
/// Robertson's dispersion: the mean lag behind a platoon's fastest, as a share of the travel time.
constexpr double kSpreading = 0.15;

Profile dispersed(const Profile& departures, double travel_bins) {
  Profile flow = delayed(departures, (1 - kSpreading) * travel_bins);
  const double passing = 1 / (1 + kSpreading * travel_bins);
  double rate = mean_of(flow);
  for (const double sent : flow) rate += passing * (sent - rate);
  for (double& sent : flow) sent = rate += passing * (sent - rate);
  return flow;
}

}  // namespace

bool share_a_cycle(const Schedule& first, const Schedule& second) {
  return first.offset_s && second.offset_s && std::abs(first.cycle_s - second.cycle_s) < 0.5;
}

NetworkModel::NetworkModel(const std::vector<Layout>& layouts, std::vector<Traffic> traffic,
                           const RetimingOptions& options)
    : layouts_(layouts), options_(options), traffic_(std::move(traffic)), flows_(layouts.size()) {}

const std::vector<Profile>& NetworkModel::inflows(size_t signal, const std::vector<Schedule>& schedules) {
  const std::vector<Layout::Approach>& approaches = layouts_[signal].approaches;
  inflows_.assign(approaches.size(), {});
  for (size_t approach = 0; approach < approaches.size(); ++approach) {
    Profile& inflow = inflows_[approach];
    double travel_s = 0;
    double rhythmic = 0;
    double steady = 0;
    for (const Layout::Feeder& feeder : approaches[approach].feeders) {
      const double volume = traffic_[feeder.signal].movements[feeder.movement].volume;
      if (!share_a_cycle(schedules[signal], schedules[feeder.signal]) ||
          flows_[feeder.signal].movements.empty()) {
        steady += volume;
        continue;
      }
      std::ranges::transform(inflow, flows_[feeder.signal].movements[feeder.movement].departures,
                             inflow.begin(), std::plus());
      rhythmic += volume;
      travel_s += volume * (kPullAwayS + kOverFreeTravel * feeder.travel_s);
    }
    if (rhythmic <= 0) continue;
    inflow = dispersed(inflow, travel_s / rhythmic * kBins / schedules[signal].cycle_s);
    for (double& flow : inflow) flow += steady;
  }
  return inflows_;
}

double NetworkModel::update(size_t signal, const std::vector<Schedule>& schedules) {
  model_.predict(layouts_[signal], schedules[signal], traffic_[signal], inflows(signal, schedules),
                 flows_[signal]);
  return cost(signal);
}

void NetworkModel::settle(std::span<const size_t> signals, const std::vector<Schedule>& schedules) {
  for (const size_t signal : signals) flows_[signal].movements.clear();
  for (const size_t signal : signals) update(signal, schedules);
  if (signals.size() == 1) return;
  for (size_t index = signals.size(); index-- > 0;) update(signals[index], schedules);
  for (const size_t signal : signals) update(signal, schedules);
}

double NetworkModel::delay(size_t signal) const {
  double delay = 0;
  for (size_t movement = 0; movement < flows_[signal].movements.size(); ++movement) {
    const Flows::Movement& flow = flows_[signal].movements[movement];
    delay += traffic_[signal].movements[movement].volume * (flow.delay_s + options_.stop_s * flow.stopped);
  }
  return delay;
}

double NetworkModel::cost(size_t signal) const {
  const double risk = seen_.empty() ? 0 : risk_of_hindrance(signal) + risk_of_overload(signal);
  const Flows& flows = flows_[signal];
  const double more_at_kerbs = seen_.empty() ? 0 : std::max(0.0, flows.at_kerbs - seen_[signal].at_kerbs);
  return delay(signal) + options_.spill_weight * flows.spilled + options_.walker_weight * flows.at_kerbs +
         options_.longer_walk_wait_weight * more_at_kerbs + risk;
}

void NetworkModel::remember_as_seen(std::vector<std::vector<Doubt>> doubts) {
  doubts_ = std::move(doubts);
  seen_ = flows_;
}

/// A lane that had time to spare says little of its capacity, and a few models cannot sample how low that
/// might be. So it costs something to take time from a movement, beyond what all of them lose.
double NetworkModel::risk_of_hindrance(size_t signal) const {
  const std::vector<Flows::Movement>& movements = flows_[signal].movements;
  const auto tightening = [&](size_t movement) {
    return movements[movement].saturation / seen_[signal].movements[movement].saturation;
  };
  double volume = 0;
  double shared = 0;
  for (size_t movement = 0; movement < movements.size(); ++movement) {
    volume += doubts_[signal][movement].volume;
    shared += doubts_[signal][movement].volume * std::log(tightening(movement));
  }
  const double allowed = options_.free_tightening * std::exp(std::max(0.0, shared / volume));
  double risk = 0;
  for (size_t movement = 0; movement < movements.size(); ++movement) {
    const double loss = std::max(0.0, tightening(movement) / allowed - 1);
    risk += doubts_[signal][movement].chance * doubts_[signal][movement].volume * options_.hindered_s * loss *
            loss;
  }
  return risk;
}

/// An overload costs far more than spare green does, and noise can hide most of a thin movement's traffic.
double NetworkModel::risk_of_overload(size_t signal) const {
  const Layout& layout = layouts_[signal];
  double risk = 0;
  for (size_t movement = 0; movement < doubts_[signal].size(); ++movement) {
    const Flows::Movement& tried = flows_[signal].movements[movement];
    const Flows::Movement& seen = seen_[signal].movements[movement];
    const double volume = traffic_[signal].movements[movement].volume;
    risk += options_.new_overflow_weight * volume * std::max(0.0, tried.overflow_s - seen.overflow_s);
    const auto unheard = [&](size_t mate) { return doubts_[signal][mate].unheard; };
    // The delay of others in its lane vouches for it.
    if (!std::ranges::all_of(layout.lanes[layout.movements[movement].lanes.front()], unheard)) continue;
    const double most = options_.unheard_margin * doubts_[signal][movement].volume;
    const double flow = layout.movements[movement].saturation_flow *
                        static_cast<double>(layout.movements[movement].lanes.size());
    const auto load = [&](const Flows::Movement& under) {
      return most / (flow * under.green_share + kInstantS);
    };
    const double excess = load(tried) - std::max(kNearlyFull, load(seen));
    risk += most * std::max(0.0, excess) * traffic_[signal].period_s / 2 * options_.unheard_overload;
  }
  return risk;
}

}  // namespace greenveil

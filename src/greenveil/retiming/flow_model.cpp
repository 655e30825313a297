#include "greenveil/retiming/flow_model.hpp"

#include "greenveil/retiming/actuation.hpp"

namespace greenveil {
namespace {

constexpr double kUsedYellowS = 1;
constexpr double kJamSpacingM = 7.2;
/// Of the saturation flow, what is left when every driver must stop first.
constexpr double kAfterStopping = 0.45;
constexpr double kTurningDelayS = 1;
/// A shorter wait is a slowing down, not a stop.
constexpr double kShortestStopS = 6;
/// A queue that holds less than this much of its arrivals is as good as gone.
constexpr double kThinQueueS = 3;
/// The fluid's queue must clear. What does not is the overflow's.
constexpr double kFullest = 0.97;
/// Half of the vehicles meet a queue left over when this much delay comes from those.
constexpr double kOftenLeftOverS = 12;

/// Demand comes in peaks of about this length, for this share of the time.
constexpr double kPeakS = 600;
constexpr double kPeakShare = 0.3;
/// A longer overflow already costs its delay, wherever it stands.
constexpr double kLeftOverSpilling = 2;
constexpr double kTiny = 1e-9;
constexpr double kLeastCapacity = 1e-4;

/// The Highway Capacity Manual's incremental delay, faded where the load is light, since it overstates that.
double incremental_delay_s(double saturation, double capacity, double period_s, bool actuated) {
  const double chance = (actuated ? 0.35 : 0.5) * std::min(1.0, saturation * saturation);
  const double excess = saturation - 1;
  return period_s / 4 *
         (excess + std::sqrt(excess * excess + 8 * chance * saturation / (capacity * period_s)));
}

/// The mean, for people who come at any time.
double wait_for_a_walk_s(const std::vector<bool>& shown, const std::vector<double>& durations) {
  const auto first = static_cast<size_t>(std::ranges::find(shown, true) - shown.begin());
  if (first == shown.size()) return 0;
  double red_s = 0;
  double waited = 0;
  for (size_t step = 1; step <= shown.size(); ++step) {
    const size_t stage = (first + step) % shown.size();
    waited += shown[stage] ? red_s * red_s / 2 : 0;
    red_s = shown[stage] ? 0 : red_s + durations[stage];
  }
  return waited / std::accumulate(durations.begin(), durations.end(), 0.0);
}

/// For each bin, the sum over so many after it.
Profile sums_ahead(const Profile& profile, double bins) {
  const auto whole = static_cast<size_t>(bins);
  double sum = 0;
  for (size_t bin = 0; bin < whole; ++bin) sum += profile[bin % kBins];
  Profile sums;
  for (size_t bin = 0; bin < kBins; ++bin) {
    sum += profile[(bin + whole) % kBins] - profile[bin];
    sums[bin] = sum + (bins - static_cast<double>(whole)) * profile[(bin + whole + 1) % kBins];
  }
  return sums;
}

/// Vehicles a second through one lane that always has more waiting, and that feeds two with so many places.
double branching_capacity(const std::array<Profile, 2>& rates, const std::array<double, 2>& shares,
                          const std::array<double, 2>& places, double flow, double bin_s) {
  std::array<double, 2> queues = places;
  double passed = 0;
  for (size_t step = 0; step < 2 * kBins; ++step) {
    double entering = flow * bin_s;
    for (size_t branch = 0; branch < 2; ++branch) {
      queues[branch] -= rates[branch][step % kBins] * bin_s;
      entering = std::min(entering, (places[branch] - queues[branch]) / shares[branch]);
    }
    for (size_t branch = 0; branch < 2; ++branch)
      queues[branch] = std::max(0.0, queues[branch] + entering * shares[branch]);
    passed += step < kBins ? 0 : entering;
  }
  return passed / (bin_s * kBins) + kTiny;
}

}  // namespace

double FlowModel::overflow_delay_s(double saturation, double capacity) const {
  const double peak = 1 + 1.5 * traffic_->peaking;
  const auto in_a_peak = [&](double load) { return incremental_delay_s(load, capacity, kPeakS, actuated_); };
  return incremental_delay_s(saturation, capacity, traffic_->period_s, actuated_) +
         kPeakShare * peak * (in_a_peak(saturation * peak) - in_a_peak(saturation));
}

void FlowModel::show_lights(const Schedule& schedule, size_t movement, const std::vector<double>& durations,
                            double start_s) {
  Service& service = services_[movement] = {};
  const size_t count = durations.size();
  const auto way = [&](size_t stage) { return schedule.way(movement, stage % count); };
  double usual_s = kTiny;
  double longest_s = kTiny;
  const double startup_s = std::max(0.0, traffic_->startup_s + layout_->movements[movement].slow_start_s);
  Profile first_seconds{};
  double time_s = start_s;
  for (size_t stage = 0; stage < count; time_s += durations[stage++]) {
    const Way here = way(stage);
    if (here >= Way::kYield) {
      usual_s += durations[stage];
      longest_s += schedule.longest_s[stage];
    }
    const Way before = way(stage + count - 1);
    if (here == Way::kStop || here == Way::kYellow) continue;
    size_t end = stage;
    double length_s = 0;
    for (; end < stage + count && way(end) == here; ++end) length_s += durations[end % count];
    // A run is painted from its first stage, unless it has none because it never ends.
    if (here == before && !(stage == 0 && end == count)) continue;
    const double lost_s = before < Way::kYield && here != before ? std::min(startup_s, length_s / 2) : 0;
    if (way(end) == Way::kYellow) length_s += kUsedYellowS;
    paint(here == Way::kGo ? service.going : service.yielding, (time_s + lost_s) / bin_s_,
          (length_s - lost_s) / bin_s_, here == Way::kTurnOnRed ? kAfterStopping : 1);
    if (before < Way::kYield)
      paint(first_seconds, (time_s + lost_s) / bin_s_,
            std::min(traffic_->unhindered_s, length_s - lost_s) / bin_s_, 1);
    service.yields = service.yields || here != Way::kGo;
    if (here == Way::kYield && way(end) < Way::kYield)
      paint(service.at_the_end, (time_s + length_s) / bin_s_ - 0.5, 1, traffic_->waiting_inside / bin_s_);
  }
  service.stretch = std::max(1.0, longest_s / schedule.cycle_s * bin_s_ * kBins / usual_s);
  const Traffic::Movement& traffic = traffic_->movements[movement];
  for (size_t bin = 0; bin < kBins; ++bin) {
    const double early =
        std::min(1.0, first_seconds[bin] / (service.going[bin] + service.yielding[bin] + kTiny));
    const double flow = service.flow[bin] = std::lerp(traffic.saturation_flow, traffic.first_flow, early);
    service.open[bin] =
        std::min(1.0, service.going[bin] + service.yielding[bin] + service.at_the_end[bin] * bin_s_);
    service.rate[bin] = flow * (service.going[bin] + 0.7 * service.yielding[bin]);
  }
}

void FlowModel::shape_arrivals(std::span<const Profile> inflows, Flows& flows) const {
  flows.arrivals.resize(layout_->approaches.size());
  for (size_t approach = 0; approach < flows.arrivals.size(); ++approach) {
    Profile& shape = flows.arrivals[approach];
    shape.fill(1);
    const double sent = mean_of(inflows[approach]);
    if (sent < kTiny) continue;
    double volume = kTiny;
    for (size_t movement = 0; movement < services_.size(); ++movement)
      volume += layout_->movements[movement].approach == approach ? traffic_->movements[movement].volume : 0;
    const Traffic::Approach& traffic = traffic_->approaches[approach];
    const double fed = traffic.platoon_share * std::min(1.0, sent / volume);
    shape = delayed(inflows[approach], traffic.lag_s / bin_s_);
    for (double& share : shape) share = 1 - fed + fed * share / sent;
  }
}

/// Drivers who have a choice of lanes even out their loads.
void FlowModel::share_out_lanes() {
  constexpr int kPasses = 4;
  uses_.assign(layout_->lanes.size() * services_.size(), 0);
  loads_.assign(layout_->lanes.size(), 1);
  for (int pass = 0; pass < kPasses; ++pass) {
    for (size_t movement = 0; movement < services_.size(); ++movement) {
      const std::vector<size_t>& lanes = layout_->movements[movement].lanes;
      double total = 0;
      for (const size_t lane : lanes)
        total += use(lane, movement) = (use(lane, movement) + kTiny) / loads_[lane];
      for (const size_t lane : lanes) use(lane, movement) *= traffic_->movements[movement].volume / total;
    }
    for (size_t lane = 0; lane < loads_.size(); ++lane) {
      loads_[lane] = kTiny;
      for (const size_t movement : layout_->lanes[lane]) {
        const double hindrance = services_[movement].yields ? 1.5 : 1;
        loads_[lane] += hindrance * use(lane, movement) / traffic_->movements[movement].saturation_flow;
      }
    }
  }
}

void FlowModel::yield_to_foes(size_t movement, const Flows& flows) {
  Service& service = services_[movement];
  const Layout::Movement& own = layout_->movements[movement];
  Profile opposing{};
  for (const size_t foe : own.foes) {
    // Between two that both yield, the one that goes straight on goes first.
    const bool outranks = own.turns && !layout_->movements[foe].turns;
    for (size_t bin = 0; bin < kBins; ++bin)
      opposing[bin] += outranks || services_[foe].going[bin] > 0 ? flows.movements[foe].departures[bin] : 0;
  }
  for (size_t bin = 0; bin < kBins; ++bin) {
    const double flow = service.flow[bin];
    const double crowding = traffic_->crossing_gap_s * opposing[bin];
    const double gaps = 1 / (1 + crowding * (1 + crowding * (1 + 2 * crowding)));
    service.rate[bin] =
        flow * (service.going[bin] + gaps * service.yielding[bin]) + service.at_the_end[bin] * (1 - gaps);
  }
}

/// In a shared lane, one who cannot go holds up all behind until the lights or the gaps change.
void FlowModel::lane_service(size_t lane, Profile& open, Profile& rate) const {
  const std::vector<size_t>& users = layout_->lanes[lane];
  open = services_[users.front()].open;
  rate = services_[users.front()].rate;
  if (users.size() == 1) return;
  double volume = kTiny;
  for (const size_t movement : users) {
    volume += use(lane, movement);
    for (size_t bin = 0; bin < kBins; ++bin) {
      open[bin] = std::max(open[bin], services_[movement].open[bin]);
      rate[bin] = std::max(rate[bin], services_[movement].rate[bin]);
    }
  }
  Profile headway_s{};
  Profile able{};
  for (const size_t movement : users) {
    const Service& service = services_[movement];
    const double share = use(lane, movement) / volume;
    double held_s = bin_s_;
    for (size_t bin = 0; bin < kBins; ++bin)
      held_s += bin_s_ * (rate[bin] - service.rate[bin]) / kThroughFlow;
    for (size_t bin = 0; bin < kBins; ++bin) {
      const double inside = service.yielding[bin] * traffic_->waiting_inside;
      headway_s[bin] += share / std::max(service.rate[bin], (1 + inside) / held_s);
      able[bin] += share * service.open[bin] / (open[bin] + kTiny);
    }
  }
  for (size_t bin = 0; bin < kBins; ++bin)
    rate[bin] = std::min(rate[bin], able[bin] / (headway_s[bin] + kTiny));
}

void FlowModel::queue_in(size_t lane, const Flows& flows) {
  Profile open;
  Profile rate;
  lane_service(lane, open, rate);
  double volume = kTiny;
  size_t main = layout_->lanes[lane].front();
  for (const size_t movement : layout_->lanes[lane]) {
    volume += use(lane, movement);
    if (use(lane, movement) > use(lane, main)) main = movement;
  }
  const size_t approach = layout_->movements[main].approach;
  const double capacity = mean_of(rate) + kLeastCapacity;
  const double served = std::min(volume, kFullest * capacity);
  LaneQueue& result = queues_[lane] = {volume, rate, volume / (capacity * services_[main].stretch)};
  const double pooled = std::sqrt(static_cast<double>(layout_->movements[main].lanes.size()));
  result.overflow_s = overflow_delay_s(result.saturation, capacity * pooled);
  const double room = layout_->approaches[approach].room_m / kJamSpacingM + 1;

  const Profile& shape = flows.arrivals[approach];
  double queue = 0;
  double places = 0;  // To the back of the queue, which goes on growing while its front leaves.
  Profile queues;
  Profile backs;
  for (size_t step = 0; step < 2 * kBins; ++step) {
    const size_t bin = step % kBins;
    const double arrivals = served * shape[bin] * bin_s_;
    const double before = queue;
    const double departures = std::min(rate[bin] * bin_s_, open[bin] * (queue + arrivals));
    queue += arrivals - departures;
    const double queueing = std::min(1.0, queue / (served * kThinQueueS));
    places = queueing * (places + arrivals);
    if (step < kBins) continue;
    queues[bin] = queue;
    backs[bin] = std::max(0.0, places - queueing * arrivals / 2);
    result.delay_s += (before + queue) / (2 * served * kBins);
    result.spilled +=
        std::max(0.0, queue + std::min(kLeftOverSpilling, result.overflow_s * capacity) - room) / kBins;
    result.departures[bin] = departures / (volume * bin_s_);
  }
  const Profile gone_soon = sums_ahead(result.departures, kShortestStopS / bin_s_);
  for (size_t bin = 0; bin < kBins; ++bin) {
    const double arrivals = served * shape[bin] * bin_s_ + kTiny;
    const double stopping = std::clamp((queues[bin] - gone_soon[bin] * volume * bin_s_) / arrivals, 0.0, 1.0);
    result.stopped += stopping * shape[bin] / kBins;
    result.stood_m += stopping * shape[bin] / kBins * kJamSpacingM * backs[bin];
  }
  // More vehicles meet the peaks than the lulls.
  result.stood_m *= (1 + 2 * traffic_->peaking * traffic_->peaking) / (result.stopped + kTiny);
}

void FlowModel::block_at(const Layout::Bay& bay) {
  // Chance fills a bay sooner than the mean mix of traffic would.
  constexpr double kUsable = 0.75;
  const size_t beside =
      *std::ranges::max_element(bay.other_lanes, {}, [&](size_t lane) { return queues_[lane].saturation; });
  std::array<Profile, 2> rates = {Profile{}, queues_[beside].rate};
  double turning = 0;
  double others = 0;
  for (const size_t lane : bay.other_lanes) others += queues_[lane].volume;
  for (const size_t lane : bay.lanes) {
    turning += queues_[lane].volume;
    std::ranges::transform(rates[0], queues_[lane].rate, rates[0].begin(), std::plus());
  }
  const auto upstream = static_cast<double>(bay.lanes_upstream);
  const double passing = std::clamp((turning + others) / upstream - turning, 0.1 * queues_[beside].volume,
                                    queues_[beside].volume);
  const double volume = turning + passing;
  const double places = kUsable * bay.length_m / kJamSpacingM + 0.5;
  const double capacity = branching_capacity(
      rates, {turning / volume, passing / volume}, {places * static_cast<double>(bay.lanes.size()), places},
      std::max(kThroughFlow, *std::ranges::max_element(rates[1])), bin_s_);
  const double stretch =
      queues_[beside].volume / (queues_[beside].saturation * (mean_of(rates[1]) + kLeastCapacity));
  const double saturation = volume / (capacity * stretch);
  const double overflow_s = overflow_delay_s(saturation, capacity);
  const auto suffer = [&](size_t lane, double share) {
    LaneQueue& queue = queues_[lane];
    queue.saturation += share * std::max(0.0, saturation - queue.saturation);
    queue.overflow_s += share * std::max(0.0, overflow_s - queue.overflow_s);
  };
  // Nobody is held up by another's queue until that is longer than the bay.
  const double blocked = overflow_s * capacity / (overflow_s * capacity + places / 2);
  for (const size_t lane : bay.lanes) suffer(lane, blocked);
  for (const size_t lane : bay.other_lanes) suffer(lane, blocked / upstream);
}

double FlowModel::wait_for_green_s(size_t movement, const Profile& arrivals) const {
  double waiting = 0;
  double total_s = 0;
  for (size_t step = 0; step < 2 * kBins; ++step) {
    waiting = (waiting + arrivals[step % kBins]) * (1 - services_[movement].open[step % kBins]);
    total_s += step < kBins ? 0 : waiting * bin_s_ / kBins;
  }
  return total_s;
}

void FlowModel::gather(size_t movement, Flows& flows) const {
  const Layout::Movement& layout = layout_->movements[movement];
  Flows::Movement& result = flows.movements[movement] = {};
  for (const size_t lane : layout.lanes) {
    const LaneQueue& queue = queues_[lane];
    const double share = use(lane, movement) / traffic_->movements[movement].volume;
    const double left_over = queue.overflow_s / (queue.overflow_s + kOftenLeftOverS);
    // Behind a queue left over, the last stop is anywhere in the stretch that one green clears.
    const double cleared_m = kJamSpacingM * mean_of(queue.rate) * bin_s_ * kBins;
    result.delay_s += share * (queue.delay_s + queue.overflow_s);
    result.stopped += share * std::lerp(queue.stopped, 1.0, left_over);
    result.stood_m +=
        share * std::lerp(queue.stood_m, cleared_m / 2, left_over) * (services_[movement].yields ? 0.7 : 1);
    result.saturation += share * queue.saturation;
    result.overflow_s += share * queue.overflow_s;

    for (size_t bin = 0; bin < kBins; ++bin)
      result.departures[bin] += use(lane, movement) * queue.departures[bin];
  }
}

void FlowModel::predict(const Layout& layout, const Schedule& schedule, const Traffic& traffic,
                        std::span<const Profile> inflows, Flows& flows) {
  layout_ = &layout;
  traffic_ = &traffic;
  actuated_ = schedule.actuated;
  const size_t count = layout.movements.size();
  services_.resize(count);
  queues_.resize(layout.lanes.size());
  flows.movements.resize(count);

  const std::vector<double> durations = expected_durations(layout, schedule, traffic);
  bin_s_ = std::accumulate(durations.begin(), durations.end(), 0.0) / kBins;
  double start_s = schedule.offset_s.value_or(0);
  // The anchor ends on time, so what comes before it starts early.
  for (size_t stage = 0; schedule.anchor && stage <= *schedule.anchor; ++stage)
    start_s += schedule.longest_s[stage] - durations[stage];
  for (size_t movement = 0; movement < count; ++movement) show_lights(schedule, movement, durations, start_s);
  shape_arrivals(inflows, flows);
  share_out_lanes();

  // Who must yield depends on the others' departures, so their lanes are worked out again.
  const auto yields = [&](size_t movement) { return services_[movement].yields; };
  for (const bool again : {false, true}) {
    for (size_t movement = 0; again && movement < count; ++movement) {
      if (yields(movement)) yield_to_foes(movement, flows);
    }
    for (size_t lane = 0; lane < queues_.size(); ++lane) {
      if (!again || std::ranges::any_of(layout.lanes[lane], yields)) queue_in(lane, flows);
    }
    for (size_t bay = 0; again && bay < layout.bays.size(); ++bay) block_at(layout.bays[bay]);
    for (size_t movement = 0; movement < count; ++movement) gather(movement, flows);
  }

  flows.at_kerbs = 0;
  for (size_t crossing = 0; crossing < layout.crossings.size(); ++crossing)
    flows.at_kerbs +=
        layout.crossings[crossing].people * wait_for_a_walk_s(schedule.walks[crossing], durations);
  flows.spilled = 0;
  for (const LaneQueue& queue : queues_) flows.spilled += queue.spilled;
  for (size_t movement = 0; movement < count; ++movement) {
    const Layout::Movement& own = layout.movements[movement];
    Flows::Movement& result = flows.movements[movement];
    if (layout.lanes[own.lanes.front()].size() > 1)
      result.delay_s = std::max(result.delay_s, wait_for_green_s(movement, flows.arrivals[own.approach]));
    result.delay_s += traffic.approaches[own.approach].other_delay_s + (own.turns ? kTurningDelayS : 0);
    for (size_t stage = 0; stage < durations.size(); ++stage)
      result.green_share +=
          schedule.way(movement, stage) >= Way::kYield ? durations[stage] / (bin_s_ * kBins) : 0;
  }
}

}  // namespace greenveil

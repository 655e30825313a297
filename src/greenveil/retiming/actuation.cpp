#include "greenveil/retiming/actuation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {
namespace {

constexpr int kCyclesToSettle = 3;

/// The mean of max(0, value + error), for an error of about that spread.
double soft_excess(double value, double spread) {
  return (value + std::sqrt(value * value + spread * spread)) / 2;
}

double capacity_of(const Layout& layout, const Traffic& traffic, size_t movement) {
  double lanes = 0;
  for (const size_t lane : layout.movements[movement].lanes) {
    double all = 1e-9;
    for (const size_t user : layout.lanes[lane])
      all += traffic.movements[user].volume / static_cast<double>(layout.movements[user].lanes.size());
    lanes += traffic.movements[movement].volume /
             static_cast<double>(layout.movements[movement].lanes.size()) / all;
  }
  return lanes * traffic.movements[movement].saturation_flow;
}

}  // namespace

std::vector<double> expected_durations(const Layout& layout, const Schedule& schedule,
                                       const Traffic& traffic) {
  std::vector<double> durations = schedule.longest_s;
  if (!schedule.actuated) return durations;
  const size_t count = layout.movements.size();
  std::vector<double> spare(count);
  for (size_t movement = 0; movement < count; ++movement) {
    const double capacity = capacity_of(layout, traffic, movement);
    spare[movement] = std::max(0.1 * capacity + 1e-9, capacity - traffic.movements[movement].volume);
  }
  std::vector<double> queues(count);
  for (size_t step = 0; step < kCyclesToSettle * durations.size(); ++step) {
    const size_t stage = step % durations.size();
    double& duration_s = durations[stage];
    if (stage == schedule.anchor) {
      duration_s += schedule.cycle_s - std::accumulate(durations.begin(), durations.end(), 0.0);
    } else if (schedule.least_s[stage] < schedule.longest_s[stage]) {
      double clear_s = 0;
      double flow = 1e-6;
      for (size_t movement = 0; movement < count; ++movement) {
        if (schedule.way(movement, stage) != Way::kGo) continue;
        clear_s = std::max(clear_s, queues[movement] / spare[movement]);
        flow += traffic.movements[movement].volume;
      }
      const double needed_s = clear_s + std::min(60.0, std::expm1(flow * traffic.gap_s) / flow);
      const double spread_s = 1.5 * std::sqrt(needed_s);
      duration_s = schedule.least_s[stage] + soft_excess(needed_s - schedule.least_s[stage], spread_s) -
                   soft_excess(needed_s - schedule.longest_s[stage], spread_s);
    }
    for (size_t movement = 0; movement < count; ++movement) {
      const Way way = schedule.way(movement, stage);
      const double change = way == Way::kGo      ? -spare[movement]
                            : way == Way::kYield ? -spare[movement] / 3
                                                 : traffic.movements[movement].volume;
      queues[movement] = std::max(0.0, queues[movement] + change * duration_s);
    }
  }
  if (schedule.anchor)
    durations[*schedule.anchor] +=
        schedule.cycle_s - std::accumulate(durations.begin(), durations.end(), 0.0);
  return durations;
}

}  // namespace greenveil

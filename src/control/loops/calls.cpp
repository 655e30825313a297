#include "greenveil/control/loops/calls.hpp"

#include <algorithm>

#include "greenveil/control/lane_groups.hpp"
#include "greenveil/signal/aspect.hpp"

namespace greenveil {
namespace {

/// The sequencer serves every link in the end, called or not, and then cuts all greens short. A call at this
/// share of its limit lets the running green end at a gap instead.
constexpr double kRecallShare = 0.75;

template <typename Worth>
size_t best_phase(const Junction& junction, Worth worth) {
  const auto best = std::ranges::max_element(
      junction.phases, {}, [&](const Phase& phase) { return std::pair(worth(phase), phase.own_green_s); });
  return best - junction.phases.begin();
}

}  // namespace

Calls::Calls(const Junction& junction, const LoopsOptions& options, double max_wait_s)
    : junction_(junction),
      options_(options),
      recall_after_s_(kRecallShare * max_wait_s),
      owed_(junction.phases.size()),
      green_s_(junction.links.size()) {
  const auto rank = [&](size_t phase, size_t link) { return green_rank(junction.phases[phase].state[link]); };
  for (size_t link = 0; link < junction.links.size(); ++link) {
    const size_t best =
        best_phase(junction, [&](const Phase& phase) { return green_rank(phase.state[link]); });
    const bool carries_any = !junction.links[link].lanes.empty() || junction.links[link].crossing;
    homes_.push_back(carries_any && rank(best, link) > 0 ? std::optional(best) : std::nullopt);
  }
  for (Loop& loop : stop_line_loops(junction)) {
    Lane& lane = lanes_.emplace_back(Lane{std::move(loop.links)});
    lane.home = best_phase(junction, [&](const Phase& phase) { return service(lane, phase.state); });
    for (size_t phase = 0; phase < junction.phases.size(); ++phase) {
      const auto at_its_best = [&](uint16_t link) {
        return homes_[link] && !is_green(junction.rest_state[link]) &&
               rank(phase, link) == rank(*homes_[link], link);
      };
      if (phase == lane.home || std::ranges::any_of(lane.links, at_its_best)) lane.holds.push_back(phase);
    }
  }
  for (size_t phase = 0; phase < junction.phases.size(); ++phase)
    always_called_.push_back(!may_skip(junction, phase));
}

double Calls::service(const Lane& lane, const std::string& state) const {
  double total = 0;
  for (const uint16_t link : lane.links)
    total += traffic_weight(junction_.links[link]) * green_rank(state[link]);
  return total;
}

void Calls::update(std::span<const LoopReading> readings, const Lights& lights) {
  extended_.assign(junction_.phases.size(), false);
  called_ = always_called_;
  for (size_t loop = 0; loop < lanes_.size(); ++loop) watch(lanes_[loop], readings[loop], lights);
  for (size_t link = 0; link < homes_.size(); ++link) {
    if (!green_s_[link] || is_green(lights.state[link])) green_s_[link] = lights.now_s;
    if (homes_[link] && lights.now_s - *green_s_[link] > recall_after_s_) called_[*homes_[link]] = true;
  }
  for (size_t phase = 0; phase < called_.size(); ++phase) {
    owed_[phase] = owed_[phase] && !lights.phases[phase].green;
    called_[phase] = (called_[phase] || owed_[phase]) && !lights.phases[phase].green;
  }
}

void Calls::watch(Lane& lane, const LoopReading& reading, const Lights& lights) {
  const double served = service(lane, lights.state);
  if (served == 0 || !reading.occupied || reading.departures > 0) lane.moving_s = lights.now_s;
  if (!reading.occupied) return;
  if (served < service(lane, junction_.phases[lane.home].state)) called_[lane.home] = true;

  if (lights.now_s - lane.moving_s < options_.blocked_after_s) {
    for (const size_t phase : lane.holds) extended_[phase] = true;
    return;
  }
  // The vehicle in front may be waiting for a turn that has more right of way in another phase.
  for (const uint16_t link : lane.links) {
    if (homes_[link] &&
        green_rank(junction_.phases[*homes_[link]].state[link]) > green_rank(lights.state[link]))
      owed_[*homes_[link]] = true;
  }
}

}  // namespace greenveil

#include "greenveil/control/loops/calls.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/control/lane_groups.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

/// The sequencer serves every link in the end, called or not, and then cuts all greens short. A call at this
/// share of its limit lets the running green end at a gap instead.
constexpr double kRecallShare = 0.75;
/// A lane's share of the junction's traffic is taken over about this many vehicles.
constexpr double kShareMemory = 2000;
/// Side by side lanes that go the same way carry at least this share of each other's traffic.
constexpr double kLeastBeside = 0.05;

template <typename Worth>
size_t best_phase(const Junction& junction, Worth worth) {
  const auto best = std::ranges::max_element(
      junction.phases, {}, [&](const Phase& phase) { return std::pair(worth(phase), phase.own_green_s); });
  return best - junction.phases.begin();
}

bool go_on_together(const Junction& junction, const Loop& one, const Loop& other) {
  const auto goes_on = [&](uint16_t link) { return junction.links[link].turn == 's'; };
  return junction.links[one.links.front()].approach == junction.links[other.links.front()].approach &&
         std::ranges::any_of(one.links, goes_on) && std::ranges::any_of(other.links, goes_on);
}

}  // namespace

Calls::Calls(const ControllerSetup& setup, const LoopsOptions& options)
    : junction_(setup.junction),
      log_(setup.log),
      recall_after_s_(kRecallShare * setup.max_wait_s),
      owed_(junction_.phases.size()) {
  const Junction& junction = junction_;
  const auto rank = [&](size_t phase, size_t link) { return green_rank(junction.phases[phase].state[link]); };
  for (size_t link = 0; link < junction.links.size(); ++link) {
    const size_t best =
        best_phase(junction, [&](const Phase& phase) { return green_rank(phase.state[link]); });
    const bool carries_any =
        !junction.links[link].lanes.empty() || (junction.links[link].crossing && !is_on_call(junction, link));
    homes_.push_back(carries_any && rank(best, link) > 0 ? std::optional(best) : std::nullopt);
  }
  for (const Loop& loop : setup.loops) {
    const double speed_mps = std::max(1.0, junction.links[loop.links.front()].speed_limit_mps);
    Lane& lane = lanes_.emplace_back(Lane{loop, LaneWatch(loop, speed_mps, options)});
    lane.home = best_phase(junction, [&](const Phase& phase) { return service(lane, phase.state); });
    for (size_t phase = 0; phase < junction.phases.size(); ++phase) {
      const auto at_its_best = [&](uint16_t link) {
        return homes_[link] && !is_green(junction.rest_state[link]) &&
               rank(phase, link) == rank(*homes_[link], link);
      };
      if (phase == lane.home || std::ranges::any_of(loop.links, at_its_best)) lane.holds.push_back(phase);
    }
  }
  for (Lane& lane : lanes_) {
    for (size_t other = 0; other < lanes_.size(); ++other) {
      if (&lanes_[other] != &lane && go_on_together(junction, lane.loop, lanes_[other].loop))
        lane.beside.push_back(other);
    }
  }
  for (size_t phase = 0; phase < junction.phases.size(); ++phase)
    always_called_.push_back(!may_skip(junction, phase));
}

double Calls::service(const Lane& lane, const std::string& state) const {
  double total = 0;
  for (const uint16_t link : lane.loop.links)
    total += traffic_weight(junction_.links[link]) * green_rank(state[link]);
  return total;
}

void Calls::sense(std::span<const LoopReading> readings) {
  for (size_t lane = 0; lane < std::min(readings.size(), lanes_.size()); ++lane)
    lanes_[lane].reading = readings[lane];
}

std::vector<Want> Calls::wants(const Lights& lights) {
  if (green_s_.empty()) green_s_.assign(homes_.size(), lights.now_s);
  std::vector<Want> wants(junction_.phases.size(), {false, "its loops are empty"});
  const auto call = [&](size_t phase, std::string_view reason) {
    if (!lights.phases[phase].green && !wants[phase].green) wants[phase] = {true, reason};
  };
  expect_traffic();
  for (Lane& lane : lanes_) {
    watch(lane, lights);
    check_health(lane, lights);
    add_wants(lane, lights, wants);
  }
  for (size_t link = 0; link < homes_.size(); ++link) {
    if (is_green(lights.state[link])) green_s_[link] = lights.now_s;
    if (homes_[link] && lights.now_s - green_s_[link] > recall_after_s_)
      call(*homes_[link], "it has had no green for long");
  }
  for (size_t phase = 0; phase < wants.size(); ++phase) {
    owed_[phase] = owed_[phase] && !lights.phases[phase].green;
    if (owed_[phase]) call(phase, "a blocked lane may be waiting for it");
    if (pressed_since_s(junction_, junction_.phases[phase], lights)) call(phase, "a push button is lit");
    if (always_called_[phase]) call(phase, "it is never skipped");
  }
  return wants;
}

void Calls::watch(Lane& lane, const Lights& lights) {
  int rank = 0;
  for (const uint16_t link : lane.loop.links) rank = std::max(rank, green_rank(lights.state[link]));
  lane.watch.update(lane.reading, rank, lights.now_s);
}

/// By what the other loops count, so that a junction that goes quiet sets none aside.
void Calls::expect_traffic() {
  double departures = 0;
  double total = 1;
  for (const Lane& lane : lanes_) {
    departures += static_cast<double>(lane.reading.departures);
    total += lane.count;
  }
  if (departures == 0) return;
  for (Lane& lane : lanes_) {
    double beside = 0;
    for (const size_t other : lane.beside) beside += static_cast<double>(lanes_[other].reading.departures);
    // Half, since roads have their busy times in turn.
    lane.watch.expect(std::max(departures * lane.count / total / 2, kLeastBeside * beside));
    lane.count +=
        static_cast<double>(lane.reading.departures) - lane.count * std::min(1.0, departures / kShareMemory);
  }
}

void Calls::check_health(Lane& lane, const Lights& lights) {
  const LaneWatch::Health health = lane.watch.health();
  const bool stuck = health != LaneWatch::Health::kSound;
  if (std::exchange(lane.set_aside, stuck) == stuck || !log_) return;
  log_({lights.now_s, "loop " + lane.loop.lane, stuck ? "set aside" : "in use again",
        !stuck                                  ? "it counts vehicles"
        : health == LaneWatch::Health::kStuckOn ? "it stays occupied through its greens"
                                                : "it misses the traffic that is expected there"});
}

void Calls::add_wants(const Lane& lane, const Lights& lights, std::vector<Want>& wants) {
  const PhaseLight& home = lights.phases[lane.home];
  if (lane.set_aside) {
    if (is_owed_its_share(junction_, lane.home, lights))
      wants[lane.home] = {true, "one of its loops is set aside"};
    return;
  }
  if (!lane.watch.occupied()) return;
  if (!home.green && service(lane, lights.state) < service(lane, junction_.phases[lane.home].state))
    wants[lane.home] = {true, "a loop is occupied"};
  for (const size_t phase : lane.holds) {
    if (lights.phases[phase].green && !wants[phase].green)
      wants[phase] = {!lane.watch.blocked(), "its lanes are empty or blocked"};
  }
  if (!lane.watch.blocked()) return;
  // The vehicle in front may be waiting for a turn that has more right of way in another phase.
  for (const uint16_t link : lane.loop.links) {
    if (homes_[link] &&
        green_rank(junction_.phases[*homes_[link]].state[link]) > green_rank(lights.state[link]))
      owed_[*homes_[link]] = true;
  }
}

}  // namespace greenveil

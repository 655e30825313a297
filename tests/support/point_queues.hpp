#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <map>

#include "greenveil/control/registry.hpp"
#include "greenveil/control/signal_loop.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/vehicle/answer.hpp"
#include "support/programs.hpp"

namespace greenveil::test {

/// What the controller is told of the own plan.
struct OwnPlan {
  bool actuated = false;
  std::optional<SurveyedTraffic> survey = {};
};

/// `predictive` at a junction with one plain queue on each link. Vehicles answer once, under the noise of
/// two-server at epsilon 3.
class PointQueues {
 public:
  struct Vehicle {
    double due_s = 0;  ///< At the line, if nothing held it up.
    bool connected = false;
    bool answered = false;
  };

  struct Lane {
    double rate = 0;
    bool blocked = false;
    bool loop_dead = false;
    std::deque<Vehicle> vehicles = {};
    double next_departure_s = 0;
    double asked_s = 0;  ///< When all of it last was.
    double longest_unasked_s = 0;
    LoopReading reading = {};
  };

  PointQueues(const Program& program, const std::vector<double>& rates_vph, double share,
              bool with_loops = false, const OwnPlan& own = {})
      : junction(single_ring_from(program)), penetration(share), rules_(rules_for(junction, 1)) {
    for (const double rate_vph : rates_vph) lanes.push_back({rate_vph / 3600});
    controller = find_controller("predictive")
                     ->make({junction,
                             {.mechanism = Mechanism::kTwoServer},
                             neighbourhood,
                             Random(1, "controller"),
                             with_loops ? stop_line_loops(junction, 30) : std::vector<Loop>(),
                             rules_.max_wait_s,
                             [this](const Decision& decision) { decisions.push_back(decision); },
                             own.survey,
                             own.actuated});
    signal_.emplace(junction, rules_, *controller, 1, 0);
  }

  /// Returns the mean number that were kept waiting.
  double run_for(int seconds) {
    double waited_s = 0;
    for (int second = 0; second < seconds; ++second, ++now_s) {
      std::vector<LoopReading> readings;
      for (const Lane& lane : lanes) readings.push_back(lane.loop_dead ? LoopReading{} : lane.reading);
      controller->sense(readings);
      const Lights& lights =
          signal_->tick(now_s, [&](const Query& query) { return tamper(hold_round(query)); });
      if (lights.group_start_s == now_s) starts_s[lights.group].push_back(now_s);
      for (size_t link = 0; link < lanes.size(); ++link)
        waited_s += move(lanes[link], is_green(lights.state[link]));
    }
    return waited_s / seconds;
  }

  /// The reasons that it gave for this action.
  [[nodiscard]] std::vector<std::string> reasons_for(const std::string& action) const {
    std::vector<std::string> reasons;
    for (const Decision& decision : decisions) {
      if (decision.action == action) reasons.push_back(decision.reason);
    }
    return reasons;
  }

  Junction junction;
  double penetration;
  Neighbourhood neighbourhood;
  std::vector<Lane> lanes;  ///< By link.
  std::unique_ptr<Controller> controller;
  std::function<std::optional<Release>(Release)> tamper = [](Release release) { return release; };
  std::vector<Decision> decisions;
  std::map<size_t, std::vector<double>> starts_s;  ///< By phase.
  double now_s = 0;

 private:
  static constexpr double kSpeedMps = 13.89;
  static constexpr double kApproachS = 35;

  /// Returns how many wait.
  double move(Lane& lane, bool green) {
    const bool arrives = traffic_.unit() < lane.rate;
    if (const bool connected = traffic_.unit() < penetration; arrives)
      lane.vehicles.push_back({now_s + kApproachS, connected});
    if (!green || lane.blocked) lane.next_departure_s = now_s + 2;
    const bool leaves =
        !lane.vehicles.empty() && now_s >= std::max(lane.vehicles.front().due_s, lane.next_departure_s);
    if (leaves) {
      if (lane.vehicles.front().connected) passed_s_.push_back(now_s);
      lane.vehicles.pop_front();
      lane.next_departure_s = now_s + 2;
    }
    lane.reading = {!lane.vehicles.empty() && lane.vehicles.front().due_s < now_s + 2,
                    static_cast<size_t>(leaves)};
    lane.longest_unasked_s = std::max(lane.longest_unasked_s, now_s - lane.asked_s);
    return static_cast<double>(
        std::ranges::count_if(lane.vehicles, [&](const Vehicle& each) { return each.due_s < now_s; }));
  }

  Release hold_round(const Query& query) {
    Release release = empty_release(query.cells.size());
    std::erase_if(passed_s_, [&](double passed_s) { return passed_s < now_s - kApproachS; });
    release.vehicles = passed_s_.size();
    for (const Cell& cell : query.cells) {
      if (cell.to_s > 500) lanes[cell.links.front()].asked_s = now_s;
    }
    for (size_t link = 0; link < lanes.size(); ++link) {
      double place_m = -6.5;
      for (Vehicle& vehicle : lanes[link].vehicles) {
        place_m += 7.5;
        if (!vehicle.connected) continue;
        ++release.vehicles;
        const double free_m = (vehicle.due_s - now_s) * kSpeedMps;
        const VehicleState state{static_cast<uint16_t>(link), std::max(free_m, place_m),
                                 free_m > place_m ? kSpeedMps : 0};
        const std::vector<double> values = answer(query, state);
        const auto cell = std::ranges::find(values, 1);
        if (cell != values.end() && !std::exchange(vehicle.answered, true))
          ++release.sums[cell - values.begin()].value;
      }
    }
    const NoiseLaw law{0, release.vehicles > 0 ? 2.0 : 0.0, std::exp(-3)};
    for (NoisySum& sum : release.sums) sum = {sum.value + law.sample(noise_), law};
    return release;
  }

  std::vector<double> passed_s_;  ///< Connected vehicles are counted for a while after the line.
  SafetyRules rules_;
  std::optional<SignalLoop> signal_;
  Random traffic_{1, "traffic"};
  Random noise_{1, "noise"};
};

}  // namespace greenveil::test

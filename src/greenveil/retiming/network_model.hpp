#pragma once

#include <vector>

#include "greenveil/retiming/flow_model.hpp"
#include "greenveil/retiming/options.hpp"

namespace greenveil {

/// What the survey may have missed of one movement.
struct Doubt {
  double chance = 0;     ///< That it carries much less than it seems to.
  double volume = 0;     ///< At the top of its interval.
  bool unheard = false;  ///< Too few answered to show its delay, so it may be overloaded already.
};

/// One account of all signals' traffic, with what it last did at each. Platoons pass from one signal to the
/// next where the two keep the same cycle.
class NetworkModel {
 public:
  /// The layouts and the options must outlive it. `traffic` is by signal.
  NetworkModel(const std::vector<Layout>& layouts, std::vector<Traffic> traffic,
               const RetimingOptions& options);

  /// Works one signal out again, from what its neighbours last sent. Returns its cost.
  double update(size_t signal, const std::vector<Schedule>& schedules);

  /// Takes the flows that it has now for those that the survey saw. `doubts` is by signal and movement.
  void remember_as_seen(std::vector<std::vector<Doubt>> doubts);

  /// Until platoons have passed through these signals.
  void settle(std::span<const size_t> signals, const std::vector<Schedule>& schedules);

  [[nodiscard]] const std::vector<Profile>& inflows(size_t signal, const std::vector<Schedule>& schedules);

  /// Vehicle-hours an hour: time lost, and with it what stops, blocking and pedestrians' waits are taken to
  /// cost.
  [[nodiscard]] double delay(size_t signal) const;
  [[nodiscard]] double cost(size_t signal) const;

  [[nodiscard]] const Traffic& traffic(size_t signal) const { return traffic_[signal]; }
  [[nodiscard]] const Flows& flows(size_t signal) const { return flows_[signal]; }

 private:
  [[nodiscard]] double risk_of_hindrance(size_t signal) const;
  [[nodiscard]] double risk_of_overload(size_t signal) const;

  const std::vector<Layout>& layouts_;
  const RetimingOptions& options_;
  std::vector<Traffic> traffic_;
  std::vector<Flows> flows_;
  std::vector<std::vector<Doubt>> doubts_;
  std::vector<Flows> seen_;
  std::vector<Profile> inflows_;
  FlowModel model_;
};

[[nodiscard]] bool share_a_cycle(const Schedule& first, const Schedule& second);

}  // namespace greenveil

#pragma once

#include <span>
#include <vector>

#include "greenveil/retiming/network_model.hpp"

namespace greenveil {

/// The plans being tried at all signals, and what some of the models make of them.
class Workbench {
 public:
  /// Both must outlive it. Every signal starts on its own plan.
  Workbench(const std::vector<PresentSignal>& signals, const std::vector<Layout>& layouts);

  /// Call `settle` before asking for costs.
  void use(std::span<NetworkModel> models) { models_ = models; }

  /// With no offset, the signal takes no part in any green wave. Costs are stale until it is tried or
  /// settled.
  void set(size_t signal, const PlanTimes& timing);
  void restore(size_t signal);

  /// Sets it, and returns the mean cost there and at the signals that it feeds.
  double try_out(size_t signal, const PlanTimes& timing);
  double try_offset(size_t signal, double offset_s);

  /// The same for greens with no offset, which matter to no other signal.
  double try_alone(size_t signal, const PlanTimes& timing);

  /// Returns the mean cost of these signals.
  double settle(std::span<const size_t> signals);

  [[nodiscard]] const PlanTimes& timing(size_t signal) const { return timings_[signal]; }
  [[nodiscard]] const std::vector<Schedule>& schedules() const { return schedules_; }
  [[nodiscard]] const PresentSignal& signal(size_t number) const { return signals_[number]; }
  [[nodiscard]] const Layout& layout(size_t signal) const { return layouts_[signal]; }
  [[nodiscard]] bool is_changed(size_t signal) const;

  /// Those that it feeds or is fed by.
  [[nodiscard]] std::vector<size_t> neighbours(size_t signal) const;

 private:
  double cost_around(size_t signal);

  const std::vector<PresentSignal>& signals_;
  const std::vector<Layout>& layouts_;
  std::span<NetworkModel> models_;
  std::vector<PlanTimes> timings_;
  std::vector<Schedule> schedules_;
};

}  // namespace greenveil

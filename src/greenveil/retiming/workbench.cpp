#include "greenveil/retiming/workbench.hpp"

#include <set>

namespace greenveil {

Workbench::Workbench(const std::vector<PresentSignal>& signals, const std::vector<Layout>& layouts)
    : signals_(signals), layouts_(layouts), timings_(signals.size()), schedules_(signals.size()) {
  for (size_t signal = 0; signal < signals.size(); ++signal) restore(signal);
}

void Workbench::set(size_t signal, const PlanTimes& timing) {
  timings_[signal] = timing;
  schedules_[signal] = {signals_[signal].phasing->plan_with(timing), layouts_[signal]};
}

void Workbench::restore(size_t signal) {
  if (signals_[signal].phasing) {
    set(signal, signals_[signal].phasing->own_timing());
  } else {
    schedules_[signal] = {signals_[signal].questions.plan, layouts_[signal]};
  }
}

bool Workbench::is_changed(size_t signal) const {
  return signals_[signal].phasing && timings_[signal] != signals_[signal].phasing->own_timing();
}

double Workbench::cost_around(size_t signal) {
  double cost = 0;
  for (NetworkModel& model : models_) {
    cost += model.update(signal, schedules_);
    for (const size_t next : layouts_[signal].downstream) cost += model.update(next, schedules_);
  }
  return cost / static_cast<double>(models_.size());
}

double Workbench::try_out(size_t signal, const PlanTimes& timing) {
  set(signal, timing);
  return cost_around(signal);
}

double Workbench::try_alone(size_t signal, const PlanTimes& timing) {
  set(signal, timing);
  double cost = 0;
  for (NetworkModel& model : models_) cost += model.update(signal, schedules_);
  return cost / static_cast<double>(models_.size());
}

double Workbench::try_offset(size_t signal, double offset_s) {
  timings_[signal].offset_s = schedules_[signal].offset_s = offset_s;
  return cost_around(signal);
}

double Workbench::settle(std::span<const size_t> signals) {
  double cost = 0;
  for (NetworkModel& model : models_) {
    model.settle(signals, schedules_);
    for (const size_t signal : signals) cost += model.cost(signal);
  }
  return cost / static_cast<double>(models_.size());
}

std::vector<size_t> Workbench::neighbours(size_t signal) const {
  std::set<size_t> found(layouts_[signal].downstream.begin(), layouts_[signal].downstream.end());
  for (const Layout::Approach& approach : layouts_[signal].approaches) {
    for (const Layout::Feeder& feeder : approach.feeders) found.insert(feeder.signal);
  }
  return {found.begin(), found.end()};
}

}  // namespace greenveil

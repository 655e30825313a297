#include "greenveil/control/own_schedule.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/signal/cycle_layout.hpp"

namespace greenveil {

Plan own_plan_in_step(const Junction& junction, const Lights& lights) {
  constexpr double kMostStretch = 0.3;
  Plan plan = own_plan(junction);
  if (!junction.own_offset_s) return plan;
  const auto [starts_s, own_cycle_s] = cycle_with(junction, &Phase::own_green_s);
  for (size_t phase = 0; phase < plan.size(); ++phase) {
    if (!lights.phases[phase].green) continue;
    const double due_s = *junction.own_offset_s + starts_s[phase];
    const double late_s = std::remainder(lights.phases[phase].green_start_s - due_s, own_cycle_s);
    const double leeway_s = kMostStretch * junction.phases[phase].own_green_s;
    plan[phase].green_s -= std::clamp(late_s, -leeway_s, leeway_s);
  }
  return plan;
}

}  // namespace greenveil

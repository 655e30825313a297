#include "greenveil/control/own_schedule.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {

Plan own_plan_in_step(const Junction& junction, const Lights& lights) {
  constexpr double kMostStretch = 0.3;
  Plan plan = own_plan(junction);
  if (!junction.own_offset_s) return plan;
  const double own_cycle_s = cycle_s(junction, &Phase::own_green_s);
  double barrier_s = *junction.own_offset_s;
  for (const Group& group : junction.groups) {
    const double opening_s = barrier_s;
    for (const std::vector<size_t>& ring : group.rings) {
      double due_s = opening_s;
      for (const size_t number : ring) {
        const Phase& phase = junction.phases[number];
        const double late_s = std::remainder(lights.phases[number].green_start_s - due_s, own_cycle_s);
        const double leeway_s = kMostStretch * phase.own_green_s;
        if (lights.phases[number].green) plan[number].green_s -= std::clamp(late_s, -leeway_s, leeway_s);
        due_s += phase.own_green_s + duration_s(phase.change);
      }
      barrier_s = std::max(barrier_s, due_s);
    }
  }
  return plan;
}

}  // namespace greenveil

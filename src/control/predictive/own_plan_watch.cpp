#include "greenveil/control/predictive/own_plan_watch.hpp"

#include <cmath>

namespace greenveil {

void OwnPlanWatch::watch(const Lights& lights, bool own_plan_runs) {
  // Lights are read a little late.
  constexpr double kLeewayS = 2.5;
  left_ = left_ || !own_plan_runs;
  if (left_) return;
  for (size_t phase = 0; phase < greens_.size(); ++phase) {
    Green& green = greens_[phase];
    if (lights.phases[phase].green) {
      green.shown_s += green.seen_red ? 1 : 0;
      continue;
    }
    if (green.shown_s > 0 && std::abs(green.shown_s - junction_.phases[phase].own_green_s) > kLeewayS)
      actuated_ = true;
    green = {.seen_red = true};
  }
}

}  // namespace greenveil

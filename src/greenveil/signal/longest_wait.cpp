#include "greenveil/signal/longest_wait.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/stages.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

Junction capped(Junction junction, double cap_s) {
  for (Phase& phase : junction.phases) {
    // A line that cannot vary has its length for a minimum, which is no true one when it is this long.
    if (phase.min_green_s == phase.max_green_s && !has_timed_walk(phase)) {
      phase.min_green_s = std::min(phase.min_green_s, std::max(cap_s, kDefaultMaxGreenS));
      if (phase.walk) phase.walk->walk_s = std::min(phase.walk->walk_s, phase.min_green_s);
    }
    phase.max_green_s = std::min(phase.max_green_s, std::max(cap_s, phase.min_green_s));
    phase.own_green_s = std::min(phase.own_green_s, phase.max_green_s);
  }
  return junction;
}

}  // namespace

double longest_own_red_s(const Junction& junction) {
  const double own_cycle_s = cycle_s(junction, &Phase::own_green_s);
  double longest_s = 0;
  for (size_t link = 0; link < junction.links.size(); ++link) {
    double green_s = 0;
    for (const Phase& phase : junction.phases) {
      if (!is_green(phase.state[link])) continue;
      const bool timed = junction.links[link].crossing && has_timed_walk(phase);
      green_s = std::max(green_s, timed ? phase.walk->walk_s : phase.own_green_s);
    }
    if (green_s > 0) longest_s = std::max(longest_s, own_cycle_s - green_s);
  }
  return longest_s;
}

void keep_waits_within(double max_wait_s, bool actuated, Junction& junction) {
  const double longest_s = std::ranges::max(junction.phases, {}, &Phase::max_green_s).max_green_s;
  const bool plan_fits = longest_own_red_s(junction) <= max_wait_s;
  if (plan_fits && (!actuated || longest_s <= max_wait_s)) return;
  double cap_s = std::floor(std::min(longest_s, max_wait_s));
  while (cap_s > 1 && longest_own_red_s(capped(junction, cap_s)) > max_wait_s) --cap_s;
  junction = capped(std::move(junction), cap_s);
  if (!plan_fits) junction.own_offset_s.reset();
  junction.notes.push_back(
      fmt::format("its greens are capped at {:g} s, or their minimums, so that nobody waits over {:g} s",
                  cap_s, max_wait_s));
}

}  // namespace greenveil

#include "greenveil/sim/close_down.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/safety_rules.hpp"

namespace greenveil {

CloseDown::CloseDown(const Junction& junction, double tick_s, double done_s) : junction_(junction) {
  // What follows is unknown, so every link gets the longest interval that any has.
  const SafetyRules rules = rules_for(junction, tick_s);
  double green_s = 0;
  double red_s = 0;
  double crossing_s = 0;
  for (size_t link = 0; link < junction.links.size(); ++link) {
    green_s = std::max(green_s, rules.links[link].min_green_s);
    yellow_s_ = std::max(yellow_s_, rules.links[link].yellow_s);
    double& clearance_s = junction.links[link].crossing ? crossing_s : red_s;
    clearance_s = std::max(clearance_s, std::ranges::max(rules.red_clearance_s[link]));
  }
  for (const Phase& phase : junction.phases) {
    green_s = std::max(green_s, phase.min_green_s);
    if (!phase.walk) continue;
    green_s = std::max(green_s, phase.walk->walk_s);
    crossing_s = std::max(crossing_s, phase.walk->clearance_s + duration_s(phase.change));
  }
  const auto in_ticks = [&](double seconds) { return tick_s * std::ceil(seconds / tick_s - kInstantS); };
  yellow_s_ = in_ticks(yellow_s_);
  red_from_s_ = done_s - in_ticks(red_s);
  dont_walk_from_s_ = std::min(red_from_s_ - yellow_s_, done_s - in_ticks(crossing_s));
  latest_start_s_ = dont_walk_from_s_ - in_ticks(green_s);
}

bool CloseDown::is_due(double now_s, const std::string& shown) const {
  return now_s >= (std::ranges::any_of(shown, is_yellow) ? latest_start_s_ : opens_s()) - kInstantS;
}

std::string CloseDown::state_at(double now_s, double start_s, const std::string& from) const {
  const auto before = [&](double time_s) { return now_s < time_s - kInstantS; };
  std::string state = from;
  for (size_t link = 0; link < state.size(); ++link) {
    char& aspect = state[link];
    if (!is_green(aspect)) {
      if (aspect == 'u' || (is_yellow(aspect) && !before(start_s + yellow_s_))) aspect = 'r';
    } else if (junction_.links[link].crossing) {
      if (!before(dont_walk_from_s_)) aspect = 'r';
    } else if (!before(red_from_s_ - yellow_s_)) {
      aspect = before(red_from_s_) ? 'y' : 'r';
    }
  }
  return state;
}

}  // namespace greenveil

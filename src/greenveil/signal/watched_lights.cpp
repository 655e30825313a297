#include "greenveil/signal/watched_lights.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

int greens_shown(const Junction& junction, const Phase& phase, const std::string& shown) {
  int greens = 0;
  for (size_t link = 0; link < shown.size(); ++link) {
    // A timed walk comes and goes within the green.
    if (has_timed_walk(phase) && junction.links[link].crossing && !is_green(shown[link])) continue;
    const int rank = green_rank(phase.state[link]);
    if (rank > green_rank(shown[link]) || (junction.ring_count() == 1 && rank != green_rank(shown[link])))
      return 0;
    greens += rank;
  }
  return greens;
}

void follow_walk(const Junction& junction, const Phase& phase, const Lights& lights, bool changed,
                 PhaseLight& light) {
  if (!light.green || !phase.walk) return;
  if (has_timed_walk(phase)) {
    const auto walks = [&](size_t link) { return is_green(lights.state[link]); };
    // It is seen a moment after it ends.
    if (std::ranges::any_of(crossings_of(junction, phase), walks))
      light.walk_until_s = lights.now_s + 1 + phase.walk->clearance_s;
  } else if (changed && pressed_since_s(junction, phase, lights)) {
    light.walk_until_s = lights.now_s + phase.walk->walk_s;
  }
}

void read_greens(const Junction& junction, Lights& lights) {
  const auto greens = [&](size_t phase) {
    return greens_shown(junction, junction.phases[phase], lights.state);
  };
  for (size_t group = 0; group < junction.groups.size(); ++group) {
    for (const std::vector<size_t>& ring : junction.groups[group].rings) {
      const auto best = std::ranges::max_element(ring, {}, greens);
      for (const size_t phase : ring) {
        PhaseLight& light = lights.phases[phase];
        const bool green = phase == *best && greens(phase) > 0;
        if (green != light.green) (green ? light.green_start_s : light.green_end_s) = lights.now_s;
        if (green && lights.group != group) lights.group_start_s = lights.now_s;
        if (green) lights.group = group;
        light.green = green;
        light.next = false;
      }
    }
  }
}

}  // namespace

void read_lights(const Junction& junction, const std::string& shown, double now_s, Lights& lights) {
  lights.now_s = now_s;
  const bool changed = shown != lights.state && shown.size() == lights.state.size();
  if (changed) {
    lights.state = shown;
    read_greens(junction, lights);
  }
  for (size_t phase = 0; phase < junction.phases.size(); ++phase)
    follow_walk(junction, junction.phases[phase], lights, changed, lights.phases[phase]);
  answer_buttons(lights);
}

}  // namespace greenveil

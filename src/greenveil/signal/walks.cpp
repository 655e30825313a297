#include "greenveil/signal/walks.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {

bool is_only_for_a_call(const Junction& junction, const Phase& phase) {
  if (!phase.walk || !phase.walk->on_call) return false;
  for (size_t link = 0; link < junction.links.size(); ++link) {
    if (!junction.links[link].crossing &&
        green_rank(phase.state[link]) > green_rank(junction.rest_state[link]))
      return false;
  }
  return true;
}

bool is_on_call(const Junction& junction, size_t link) {
  return junction.links[link].crossing && std::ranges::any_of(junction.phases, [&](const Phase& phase) {
           return is_green(phase.state[link]) && phase.walk && phase.walk->on_call;
         });
}

double walk_clearance_s(const Junction& junction, size_t link) {
  std::optional<double> least_s;
  for (const Phase& phase : junction.phases) {
    if (junction.links[link].crossing && is_green(phase.state[link]) && phase.walk)
      least_s = std::min(phase.walk->clearance_s, least_s.value_or(phase.walk->clearance_s));
  }
  return least_s.value_or(0);
}

std::vector<size_t> crossings_of(const Junction& junction, const Phase& phase) {
  std::vector<size_t> crossings;
  for (size_t link = 0; link < junction.links.size(); ++link) {
    if (junction.links[link].crossing && is_green(phase.state[link]) && !is_green(junction.rest_state[link]))
      crossings.push_back(link);
  }
  return crossings;
}

std::optional<double> pressed_since_s(const Junction& junction, const Phase& phase, const Lights& lights) {
  std::optional<double> since_s;
  for (size_t link = 0; link < std::min(junction.links.size(), lights.pressed_s.size()); ++link) {
    if (const std::optional<double> pressed_s = lights.pressed_s[link];
        pressed_s && is_green(phase.state[link]))
      since_s = std::min(*pressed_s, since_s.value_or(*pressed_s));
  }
  return since_s;
}

void press_button(const Junction& junction, size_t link, Lights& lights) {
  const auto serves = [&](const Phase& phase) { return is_green(phase.state[link]); };
  if (link >= junction.links.size() || !junction.links[link].crossing || is_green(lights.state[link]) ||
      std::ranges::none_of(junction.phases, serves))
    return;
  lights.pressed_s.resize(junction.links.size());
  if (!lights.pressed_s[link]) lights.pressed_s[link] = lights.now_s;
}

void answer_buttons(Lights& lights) {
  for (size_t link = 0; link < lights.pressed_s.size(); ++link) {
    if (is_green(lights.state[link])) lights.pressed_s[link].reset();
  }
}

void hide_timed_walks(const Junction& junction, std::string& state) {
  for (const Phase& phase : junction.phases) {
    for (size_t link = 0; has_timed_walk(phase) && link < state.size(); ++link) {
      if (junction.links[link].crossing && is_green(phase.state[link])) state[link] = 'r';
    }
  }
}

double green_for_walk_s(const Phase& phase) {
  return std::max(phase.min_green_s, phase.walk ? phase.walk->walk_s + phase.walk->clearance_s : 0);
}

}  // namespace greenveil

#include "greenveil/signal/junction.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/cycle_layout.hpp"

namespace greenveil {

double duration_s(const Change& change) {
  double total_s = 0;
  for (const Step& step : change) total_s += step.duration_s;
  return total_s;
}

double red_clearance_s(const Change& change) {
  double tail_s = 0;
  for (const Step& step : change) {
    tail_s = std::ranges::any_of(step.state, is_yellow) ? 0 : tail_s + step.duration_s;
  }
  return tail_s;
}

double cycle_s(const Junction& junction, double Phase::*green_s) {
  return cycle_with(junction, green_s).cycle_s;
}

std::vector<Stream> streams_of(const Junction& junction) {
  std::vector<Stream> streams(junction.phases.size());
  std::vector<std::set<std::string>> lanes(junction.phases.size());
  for (size_t link = 0; link < junction.links.size(); ++link) {
    if (junction.links[link].lanes.empty() || is_green(junction.rest_state[link])) continue;
    const auto best = std::ranges::max_element(junction.phases, {}, [&](const Phase& phase) {
      return std::pair(green_rank(phase.state[link]), phase.own_green_s);
    });
    if (!is_green(best->state[link])) continue;
    const size_t phase = best - junction.phases.begin();
    streams[phase].links.push_back(link);
    lanes[phase].insert(junction.links[link].lanes.begin(), junction.links[link].lanes.end());
    streams[phase].lanes = lanes[phase].size();
  }
  return streams;
}

}  // namespace greenveil

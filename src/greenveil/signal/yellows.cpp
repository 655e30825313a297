#include "greenveil/signal/yellows.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {

double default_yellow_s(const std::vector<Link>& links) {
  constexpr double kReactionS = 0.6;
  constexpr double kBrakingMps2 = 3.0;
  double speed_mps = 0;
  for (const Link& link : links) {
    if (!link.lanes.empty()) speed_mps = std::max(speed_mps, link.speed_limit_mps);
  }
  return std::clamp(std::ceil(kReactionS + speed_mps / (2 * kBrakingMps2)), 3.0, 6.0);
}

bool insert_missing_yellows(std::vector<ProgramPhase>& cycle, const std::vector<Link>& links) {
  const double yellow_s = default_yellow_s(links);
  std::vector<ProgramPhase> mended;
  for (size_t index = 0; index < cycle.size(); ++index) {
    const std::string& next = cycle[(index + 1) % cycle.size()].state;
    std::string between = cycle[index].state;
    bool missing = false;
    for (size_t link = 0; link < links.size(); ++link) {
      if (!is_green(between[link]) || is_green(next[link])) continue;
      const bool vehicles = !links[link].lanes.empty();
      missing = missing || (vehicles && is_red(next[link]));
      between[link] = vehicles ? 'y' : next[link];
    }
    mended.push_back(cycle[index]);
    if (missing) mended.push_back({between, yellow_s, yellow_s, yellow_s});
  }
  const bool inserted = mended.size() > cycle.size();
  cycle = std::move(mended);
  return inserted;
}

void set_yellows(std::vector<ProgramPhase>& cycle, double yellow_s) {
  const size_t count = cycle.size();
  std::vector<double> stretch(count, 0);
  for (size_t link = 0; link < cycle.front().state.size(); ++link) {
    const auto yellow_at = [&](size_t index) { return is_yellow(cycle[index % count].state[link]); };
    for (size_t first = 0; first < count; ++first) {
      if (!yellow_at(first) || yellow_at(first + count - 1)) continue;
      double run_s = 0;
      for (size_t index = first; yellow_at(index); ++index) run_s += cycle[index % count].duration_s;
      for (size_t index = first; yellow_at(index); ++index) {
        stretch[index % count] = std::max(stretch[index % count], yellow_s / run_s);
      }
    }
  }
  for (size_t index = 0; index < count; ++index) {
    ProgramPhase& phase = cycle[index];
    if (stretch[index] > 0) phase.min_s = phase.max_s = phase.duration_s *= stretch[index];
  }
}

}  // namespace greenveil

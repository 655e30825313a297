#include "greenveil/control/loop.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {

std::vector<Loop> stop_line_loops(const Junction& junction, double length_m) {
  std::vector<Loop> loops;
  for (size_t link = 0; link < junction.links.size(); ++link) {
    for (const std::string& lane : junction.links[link].lanes) {
      auto loop = std::ranges::find(loops, lane, &Loop::lane);
      if (loop == loops.end()) loop = loops.insert(loop, {.lane = lane, .length_m = length_m});
      loop->links.push_back(static_cast<uint16_t>(link));
    }
  }
  const auto is_timed = [&](uint16_t link) {
    const auto [least, most] = std::ranges::minmax_element(
        junction.phases, {}, [&](const Phase& phase) { return green_rank(phase.state[link]); });
    return green_rank(least->state[link]) != green_rank(most->state[link]);
  };
  std::erase_if(loops, [&](const Loop& loop) { return std::ranges::none_of(loop.links, is_timed); });
  return loops;
}

}  // namespace greenveil

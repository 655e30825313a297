#include "greenveil/field/programming/cycle_layout.hpp"

#include <algorithm>

namespace greenveil {

std::vector<BarrierGroup> barrier_groups(const Site& site) {
  std::map<int, std::map<int, std::vector<PhaseTiming>>> placed;
  for (const PhaseTiming& phase : site.phases) placed[phase.barrier][phase.ring].push_back(phase);
  std::vector<BarrierGroup> groups;
  for (const auto& [barrier, rings] : placed) {
    groups.emplace_back();
    for (const auto& [ring, phases] : rings) groups.back().push_back(phases);
  }
  return groups;
}

long seconds_of(const BarrierGroup& group, const StoredPattern& pattern) {
  long longest_s = 0;
  for (const std::vector<PhaseTiming>& ring : group) {
    long sum_s = 0;
    for (const PhaseTiming& phase : ring) sum_s += pattern.splits.at(phase.number).seconds;
    longest_s = std::max(longest_s, sum_s);
  }
  return longest_s;
}

double seconds_until(OffsetPoint point, const Site& site, const StoredPattern& pattern) {
  if (point == OffsetPoint::kBarrier) return 0;
  const auto place = static_cast<size_t>(point);
  std::vector<double> moments_s;
  long barrier_s = 0;
  for (const BarrierGroup& group : barrier_groups(site)) {
    for (const std::vector<PhaseTiming>& ring : group) {
      auto start_s = static_cast<double>(barrier_s);
      for (const PhaseTiming& phase : ring) {
        const PhaseSplit& split = pattern.splits.at(phase.number);
        const double end_s = start_s + static_cast<double>(split.seconds);
        const double red_s = end_s - phase.red_clearance_s;
        if (split.coordinated != 0)
          moments_s.push_back(std::array{start_s, red_s - phase.yellow_s, red_s}.at(place / 2));
        start_s = end_s;
      }
    }
    barrier_s += seconds_of(group, pattern);
  }
  if (moments_s.empty()) return 0;
  return place % 2 == 0 ? std::ranges::min(moments_s) : std::ranges::max(moments_s);
}

}  // namespace greenveil

#include "greenveil/field/control/wired_loops.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

/// Of several in a lane, those nearest the line.
DetectorMask listed_on(const Site& site, size_t leg, size_t lane, Loop& loop) {
  DetectorMask detectors = 0;
  for (const SiteLoop& listed : site.loops) {
    if (listed.leg != leg || std::ranges::count(listed.lanes, lane) == 0) continue;
    if (detectors != 0 && listed.setback_m >= loop.setback_m) continue;
    detectors = detector_bit(listed.number);
    loop.setback_m = listed.setback_m;
    loop.length_m = listed.length_m;
  }
  return detectors;
}

DetectorMask assumed_on(const Site& site, const std::vector<SiteLink>& links, const Loop& loop,
                        const std::vector<int>& loop_phases) {
  for (const auto phases : {&Movement::phases, &Movement::permitted_phases}) {
    DetectorMask detectors = 0;
    for (const uint16_t link : loop.links) {
      for (int number = 1; number <= std::ssize(loop_phases); ++number) {
        if (std::ranges::count(site.movements[links[link].movement].*phases, loop_phases[number - 1]) > 0)
          detectors |= detector_bit(number);
      }
    }
    const auto has_any = [&](uint16_t link) {
      return !(site.movements[links[link].movement].*phases).empty();
    };
    if (std::ranges::any_of(loop.links, has_any)) return detectors;
  }
  return 0;
}

}  // namespace

WiredLoops::WiredLoops(const Site& site, const Junction& junction, const std::vector<int>& loop_phases) {
  if (loop_phases.empty()) return;
  const std::vector<SiteLink> links = links_of(site);
  DetectorMask in_use = 0;
  for (Loop& loop : stop_line_loops(junction, SiteLoop().length_m)) {
    const SiteLink& first = links[loop.links.front()];
    const DetectorMask detectors =
        site.loops.empty() ? assumed_on(site, links, loop, loop_phases)
                           : listed_on(site, site.movements[first.movement].from, first.lane, loop);
    if (detectors == 0) continue;
    loops_.push_back(std::move(loop));
    in_use |= detectors_.emplace_back(detectors);
  }
  departures_.resize(loops_.size());
  for (const SiteLoop& listed : site.loops) in_use |= detector_bit(listed.number);
  covered_ = ~PhaseMask{0};
  for (int number = 1; number <= std::ssize(loop_phases); ++number) {
    if (loop_phases[number - 1] != 0 && (in_use & detector_bit(number)) == 0)
      covered_ &= ~bit_of(loop_phases[number - 1]);
  }
}

void WiredLoops::observe(const CabinetStatus& status) {
  faulty_ = status.loops_faulty;
  const DetectorMask before = std::exchange(on_, status.loops_on);
  turned_on_ |= on_ & ~before;
  const DetectorMask turned_off = before & ~on_ & ~faulty_;
  for (int number = 1; number <= kMaxLoops && turned_off != 0; ++number) {
    if ((turned_off & detector_bit(number)) == 0) continue;
    std::vector<size_t> lanes;
    for (size_t loop = 0; loop < loops_.size(); ++loop) {
      if ((detectors_[loop] & detector_bit(number)) != 0) lanes.push_back(loop);
    }
    // A detector across several lanes cannot tell which was used, so they take turns.
    if (!lanes.empty()) ++departures_[lanes[counted_[number - 1]++ % lanes.size()]];
  }
}

std::vector<LoopReading> WiredLoops::read() {
  const DetectorMask occupied = on_ | faulty_ | std::exchange(turned_on_, 0);
  std::vector<LoopReading> readings;
  readings.reserve(loops_.size());
  for (size_t loop = 0; loop < loops_.size(); ++loop)
    readings.push_back({(occupied & detectors_[loop]) != 0, std::exchange(departures_[loop], 0)});
  return readings;
}

}  // namespace greenveil

#include "greenveil/testbed/road_sensors.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/control/lane_groups.hpp"
#include "greenveil/control/loops/options.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

/// The one that moves most of the lane's traffic.
int phase_called_by(const Loop& loop, const Site& site, const Junction& junction) {
  const auto service = [&](const Phase& phase) {
    double total = 0;
    for (const uint16_t link : loop.links)
      total += traffic_weight(junction.links[link]) * green_rank(phase.state[link]);
    return std::pair(total, phase.own_green_s);
  };
  return site.phases[std::ranges::max_element(junction.phases, {}, service) - junction.phases.begin()].number;
}

}  // namespace

RoadSensors::RoadSensors(const Site& site, const Program& program, Detectors detectors,
                         const LaneFeeders& feeders)
    : listed_(site.loops), buttons_(site.id) {
  const std::vector<Loop> lanes = stop_line_loops(junction_from(program, {}), LoopsOptions().loop_length_m);
  if (!listed_.empty()) {
    lay_listed(site, lanes, feeders);
  } else {
    detectors == Detectors::kStopLine ? bank_.lay(lanes, feeders) : bank_.adopt(site.id, lanes, feeders);
    list_laid(site);
  }
  size_t link = links_of(site).size();
  for (const Crosswalk& crosswalk : crosswalks_of(site))
    walk_phases_[link++] = site.phases[crosswalk.phase].number;
}

void RoadSensors::lay_listed(const Site& site, const std::vector<Loop>& lanes, const LaneFeeders& feeders) {
  const std::vector<SiteLink> links = links_of(site);
  std::vector<Loop> laid;
  for (const SiteLoop& listed : listed_) {
    for (const Loop& lane : lanes) {
      const SiteLink& place = links[lane.links.front()];
      if (site.movements[place.movement].from != listed.leg ||
          std::ranges::count(listed.lanes, place.lane) == 0)
        continue;
      laid.push_back({lane.lane, lane.links, listed.setback_m, listed.length_m});
      numbers_.push_back(listed.number);
    }
  }
  bank_.lay_anywhere(laid, feeders);
}

void RoadSensors::list_laid(const Site& site) {
  if (std::ssize(bank_.loops()) > kMaxLoops)
    reject("junction {} has {} lanes with loops, and a cabinet takes {}: list those that matter in its file",
           site.id, bank_.loops().size(), kMaxLoops);
  const std::vector<SiteLink> links = links_of(site);
  const Junction junction = junction_of(site);
  for (const Loop& loop : bank_.loops()) {
    const SiteLink& place = links[loop.links.front()];
    listed_.push_back({numbers_.emplace_back(static_cast<int>(listed_.size()) + 1),
                       site.movements[place.movement].from,
                       {place.lane},
                       phase_called_by(loop, site, junction),
                       loop.setback_m,
                       loop.length_m});
  }
}

RoadInputs RoadSensors::read() {
  RoadInputs inputs;
  const std::vector<LoopReading>& readings = bank_.read();
  for (size_t loop = 0; loop < readings.size(); ++loop) {
    LoopReading& reading = inputs.loops[numbers_[loop]];
    reading.occupied |= readings[loop].occupied;
    reading.departures += readings[loop].departures;
  }
  for (const size_t link : buttons_.pressed()) inputs.buttons |= bit_of(walk_phases_.at(link));
  return inputs;
}

}  // namespace greenveil

#include "greenveil/study/ground/generator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "greenveil/formats/import/default_plan.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/study/ground/layout.hpp"

namespace greenveil {
namespace {

constexpr size_t kPeriods = 6;
constexpr double kPeriodS = 300;

struct Demand {
  const char* name;
  double flow_ratio;  ///< At the busiest junction. Clearances take about a fifth, so 0.8 is capacity.
  double side_share;  ///< Of a main-street lane's traffic, on a side street's lane.
  double surge = 1;   ///< On one side street, for a third of the time. The plan does not expect it.
};

constexpr std::array<Demand, 6> kLoneDemands = {{{"light", 0.25, 0.6},
                                                 {"quiet-side", 0.45, 0.08},
                                                 {"moderate", 0.5, 0.7},
                                                 {"heavy", 0.66, 0.8},
                                                 {"oversaturated", 0.88, 0.8},
                                                 {"surge", 0.5, 0.5, 2.5}}};

struct Network {
  const char* name;
  size_t columns;
  size_t rows;
  double shortest_link_m;  ///< From stop line to stop line, on one link. The others are a block long.
  Demand demand;
};

constexpr std::array<Network, 6> kNetworks = {{{"corridor", 4, 1, 250, {"quiet-side", 0.45, 0.15}},
                                               {"corridor", 5, 1, 120, {"heavy", 0.62, 0.6}},
                                               {"corridor-10m", 3, 1, 10, {"moderate", 0.45, 0.6}},
                                               {"corridor-40m", 4, 1, 40, {"surge", 0.45, 0.5, 2.5}},
                                               {"grid", 3, 2, 150, {"moderate", 0.5, 0.8}},
                                               {"grid-25m", 2, 2, 25, {"light", 0.35, 0.8}}}};

// The legs of a junction in a network.
enum Compass : size_t { kWest, kEast, kSouth, kNorth };

std::vector<LegSketch> crossroads(size_t main_lanes, size_t side_lanes, double speed_kmh,
                                  const Demand& demand, Random& random) {
  const auto volume = [&](size_t lanes, double share) {
    return 500 * share * static_cast<double>(lanes) * between(0.7, 1, random);
  };
  return {{"west", 270, main_lanes, speed_kmh, volume(main_lanes, 1.2)},
          {"east", 90, main_lanes, speed_kmh, volume(main_lanes, 1)},
          {"south", 180, side_lanes, 45, volume(side_lanes, demand.side_share)},
          {"north", 0, side_lanes, 45, volume(side_lanes, demand.side_share)}};
}

Site lone_junction(size_t leg_count, const Demand& demand, Random& random) {
  const size_t main_lanes = 1 + random.below(3);
  const size_t side_lanes = std::min<size_t>(main_lanes, 1 + random.below(2));
  std::vector<LegSketch> legs =
      crossroads(main_lanes, side_lanes, 10 * static_cast<double>(5 + random.below(3)), demand, random);
  if (leg_count == 5)
    legs.push_back(
        {"north-east", 45, 1, 40, 0.4 * std::min(legs[kSouth].volume_vph, legs[kNorth].volume_vph)});
  legs.resize(leg_count);
  legs[kSouth].bearing_deg += std::round(between(-12, 12, random));
  return draw_site("1", legs, random);
}

void make_neighbours(std::vector<Site>& sites, size_t first, Compass from_first, size_t second,
                     Compass from_second) {
  sites[first].legs[from_first].neighbour = sites[second].id;
  sites[second].legs[from_second].neighbour = sites[first].id;
}

std::vector<Site> network_of(const Network& network, Random& random) {
  const size_t main_lanes = network.rows > 1 ? 1 + random.below(2) : 2;
  std::vector<Site> sites;
  while (sites.size() < network.columns * network.rows)
    sites.push_back(draw_site(std::to_string(sites.size() + 1),
                              crossroads(main_lanes, 1, 50, network.demand, random), random));
  const double block_m = std::round(between(180, 300, random));
  for (size_t index = 0; index < sites.size(); ++index) {
    Point& centre = sites[index].centre;
    if (index >= network.columns) {
      centre = moved(sites[index - network.columns].centre, 0, block_m);
      make_neighbours(sites, index - network.columns, kNorth, index, kSouth);
    } else if (index > 0) {
      const double link_m = index == 1 ? network.shortest_link_m : between(150, 400, random);
      centre.x_m = std::ceil(sites[index - 1].centre.x_m + sites[index - 1].stop_line_m(kEast) + link_m +
                             sites[index].stop_line_m(kWest));
    }
    if (index % network.columns > 0) make_neighbours(sites, index - 1, kEast, index, kWest);
  }
  return sites;
}

double volume_vph(const Site& site, size_t Movement::*end, size_t leg) {
  double total = 0;
  for (const Movement& movement : site.movements)
    total += movement.*end == leg ? movement.volumes_vph.front() : 0;
  return total;
}

/// Until what enters from each neighbour is what that sends.
void balance(std::vector<Site>& sites) {
  constexpr int kPasses = 30;
  for (int pass = 0; pass < kPasses; ++pass) {
    for (Site& site : sites) {
      for (size_t leg = 0; leg < site.legs.size(); ++leg) {
        const auto other = std::ranges::find(sites, site.legs[leg].neighbour, &Site::id);
        if (other == sites.end()) continue;
        // Opposite legs are next to each other in the compass.
        const double factor =
            volume_vph(*other, &Movement::to, leg ^ 1) / volume_vph(site, &Movement::from, leg);
        for (Movement& movement : site.movements)
          movement.volumes_vph.front() *= movement.from == leg ? factor : 1;
      }
    }
  }
}

/// The phasing depends on the volumes, so they are scaled and planned for in turn.
void load_and_plan(std::vector<Site>& sites, double flow_ratio) {
  Remarks unread;
  for (int pass = 0; pass < 3; ++pass) {
    double busiest = 0;
    for (Site& site : sites) {
      give_default_plan(site, unread);
      busiest = std::max(busiest, critical_flow_ratio(site));
    }
    for (Site& site : sites) {
      for (Movement& movement : site.movements)
        movement.volumes_vph.front() =
            std::max(1.0, std::round(movement.volumes_vph.front() * flow_ratio / busiest));
    }
  }
  for (Site& site : sites) give_default_plan(site, unread);
}

/// Half of the leading lefts may also turn through gaps, in the green of the traffic beside them.
void permit_some_lefts(Site& site, Random& random) {
  for (Movement& left : site.movements) {
    if (left.turn != Turn::kLeft || left.phases.empty() || left.phases.front() % 2 == 0 ||
        random.unit() < 0.5)
      continue;
    for (const Movement& through : site.movements) {
      if (through.from == left.from && through.turn == Turn::kThrough) left.permitted_phases = through.phases;
    }
  }
}

double own_cycle_s(const Site& site) { return cycle_s(junction_of(site), &Phase::own_green_s); }

void lengthen(PhaseTiming& phase, double green_s) {
  phase.green_s = green_s;
  phase.max_green_s = std::max(phase.max_green_s, green_s);
}

/// One cycle for all, and a green wave from the west.
void coordinate(std::vector<Site>& sites) {
  const double common_s = own_cycle_s(std::ranges::max(sites, {}, own_cycle_s));
  for (Site& site : sites) {
    const double spare_s = common_s - own_cycle_s(site);
    const auto eastbound = std::ranges::find_if(site.movements, [](const Movement& movement) {
      return movement.from == kWest && movement.to == kEast;
    });
    const int main_barrier = site.phase(eastbound->phases.front())->barrier;
    for (PhaseTiming& phase : site.phases) {
      phase.coordinated = phase.barrier == main_barrier && phase.number % 2 == 0;
      if (phase.coordinated) lengthen(phase, phase.green_s + spare_s);
    }
    site.offset_s = offset_for(site, site.centre.x_m / (site.legs[kWest].speed_kmh / 3.6));
  }
}

void spread_over_time(std::vector<Site>& sites, double surge) {
  for (Site& site : sites) {
    site.period_s = kPeriodS;
    for (Movement& movement : site.movements) {
      movement.volumes_vph.assign(kPeriods, movement.volumes_vph.front());
      if (&site != &sites.front() || movement.from != kSouth) continue;
      for (size_t period = kPeriods / 3; period < 2 * kPeriods / 3; ++period)
        movement.volumes_vph[period] *= surge;
    }
  }
}

}  // namespace

Generated generate_scenario(uint64_t seed, size_t number) {
  // Room above Webster's greens, as an engineer leaves when detectors can end them early.
  constexpr double kActuatedRoom = 1.4;
  constexpr size_t kLoneKinds = 3 * kLoneDemands.size();
  Random random(seed, fmt::format("scenario {}", number));
  const bool actuated = number % 2 == 1;
  const size_t kind = number / 2 % (kLoneKinds + kNetworks.size());
  const Network* network = kind < kLoneKinds ? nullptr : &kNetworks[kind - kLoneKinds];
  const Demand& demand = network != nullptr ? network->demand : kLoneDemands[kind % kLoneDemands.size()];
  const size_t legs = 3 + kind / kLoneDemands.size();

  std::vector<Site> sites =
      network != nullptr ? network_of(*network, random) : std::vector{lone_junction(legs, demand, random)};
  balance(sites);
  load_and_plan(sites, demand.flow_ratio);
  for (Site& site : sites) {
    permit_some_lefts(site, random);
    site.actuated = actuated;
    for (PhaseTiming& phase : site.phases) {
      if (actuated && network == nullptr) lengthen(phase, std::round(kActuatedRoom * phase.green_s));
    }
  }
  if (network != nullptr) coordinate(sites);
  spread_over_time(sites, demand.surge);
  return {fmt::format("{:02}-{}-{}-{}", number + 1,
                      network != nullptr ? network->name : fmt::format("{}-legs", legs), demand.name,
                      actuated ? "actuated" : "fixed"),
          std::move(sites)};
}

}  // namespace greenveil

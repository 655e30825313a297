#include "greenveil/sim/site/public_trips.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

/// Each bus is off its timetable by up to this share of the headway, so that no line locks to a cycle.
constexpr double kUnpunctuality = 0.25;

/// One junction on a bus's way.
struct BusPassage {
  size_t site = 0;
  const BusLine* line = nullptr;
};

const Movement& movement_of(const Corridor& corridor, const BusPassage& passage) {
  return corridor.sites()[passage.site].movements[passage.line->movement];
}

/// The same line at the junction before, or after. Both must use the road between them.
std::optional<BusPassage> adjoining(const Corridor& corridor, const BusPassage& passage, bool after) {
  const Movement& here = movement_of(corridor, passage);
  const std::optional<LegPlace> other = corridor.far_end({passage.site, after ? here.to : here.from});
  if (!other) return std::nullopt;
  for (const BusLine& line : corridor.sites()[other->site].bus_lines) {
    const Movement& there = movement_of(corridor, {other->site, &line});
    if (line.name == passage.line->name && (after ? there.from : there.to) == other->leg)
      return BusPassage{other->site, &line};
  }
  return std::nullopt;
}

std::string approach_edges(const Corridor& corridor, LegPlace place) {
  std::string edges;
  for (const Stretch& stretch : corridor.approach(place)) edges += stretch.edge + " ";
  return edges;
}

/// In the movement's lane nearest the kerb. A stop beyond the start of the road is at its start.
std::string stop_xml(const Corridor& corridor, const BusPassage& passage) {
  if (!passage.line->stop_m) return "";
  const Movement& movement = movement_of(corridor, passage);
  // A bus has to get onto the road before it can stop there.
  constexpr double kRoomM = 30;
  const size_t lane = lanes_outwards(corridor.sites()[passage.site], movement).back();
  const LanePlace place =
      corridor.before_the_line({passage.site, movement.from}, lane, *passage.line->stop_m, kRoomM);
  return fmt::format(R"(<stop lane="{}" endPos="{:.1f}" friendlyPos="true" duration="{}"/>)", place.lane,
                     -place.before_end_m, passage.line->dwell_s);
}

/// The elements inside a bus that starts with this passage, and how many passages it makes.
std::pair<std::string, size_t> itinerary_from(const Corridor& corridor, const BusPassage& first) {
  std::string edges;
  std::string stops;
  size_t passages = 0;
  BusPassage last = first;
  for (std::optional<BusPassage> next = first; next; next = adjoining(corridor, last, true), ++passages) {
    last = *next;
    edges += approach_edges(corridor, {last.site, movement_of(corridor, last).from});
    stops += stop_xml(corridor, last);
  }
  edges += corridor.exit({last.site, movement_of(corridor, last).to}).edge;
  return {fmt::format(R"(<route edges="{}"/>{})", edges, stops), passages};
}

std::vector<const Movement*> signalled_from(const Site& site, size_t leg) {
  std::vector<const Movement*> movements;
  for (const Movement& movement : site.movements) {
    if (movement.from == leg && movement.signalled()) movements.push_back(&movement);
  }
  return movements;
}

/// It ends at the edge of the network, or short of a junction that it has passed already.
std::string random_route(const Corridor& corridor, LegPlace place, Random& random) {
  std::string edges = corridor.run_up(place).value().edge + " ";
  std::vector<size_t> passed;
  while (true) {
    passed.push_back(place.site);
    const std::vector<const Movement*> choices = signalled_from(corridor.sites()[place.site], place.leg);
    const LegPlace exit{place.site, choices[random.below(choices.size())]->to};
    edges += approach_edges(corridor, place);
    const std::optional<LegPlace> next = corridor.far_end(exit);
    if (!next || std::ranges::count(passed, next->site) > 0 ||
        signalled_from(corridor.sites()[next->site], next->leg).empty())
      return edges + corridor.exit(exit).edge;
    place = *next;
  }
}

}  // namespace

Departures buses_of(const Corridor& corridor, uint64_t seed) {
  Departures buses{"  <vType id=\"bus\" vClass=\"bus\" speedFactor=\"1\" speedDev=\"0\"/>\n"};
  size_t unserved = 0;
  double expected = 0;
  for (const Site& site : corridor.sites()) unserved += site.bus_lines.size();
  for (size_t site = 0; site < corridor.sites().size(); ++site) {
    for (const BusLine& line : corridor.sites()[site].bus_lines) {
      if (adjoining(corridor, {site, &line}, false)) continue;
      const auto [itinerary, passages] = itinerary_from(corridor, {site, &line});
      unserved -= passages;
      refuse_too_many(expected += corridor.demand_s() / line.headway_s, "buses");
      const std::string name = fmt::format("bus~{}~{}", corridor.sites()[site].id, line.name);
      Random random = stream_for(corridor, seed, name);
      const double first = random.unit();
      for (double number = 0; (first + number) * line.headway_s < corridor.demand_s(); ++number) {
        const double off = kUnpunctuality * (2 * random.unit() - 1);
        const double time_s = std::floor(std::abs(first + number + off) * line.headway_s);
        buses.trips.emplace(time_s, fmt::format(R"(<vehicle id="{}~{}" type="bus" line="{}" depart="{}")"
                                                R"( departLane="best" departSpeed="max">{}</vehicle>)",
                                                name, number, line.name, time_s, itinerary));
      }
    }
  }
  if (unserved > 0) reject("a bus line runs in a circle: give one part of it another name");
  return buses;
}

Departures emergency_vehicles_of(const Corridor& corridor, uint64_t seed) {
  const double per_hour = corridor.emergency_per_hour();
  if (per_hour == 0) return {};
  std::vector<LegPlace> entries;
  for (size_t site = 0; site < corridor.sites().size(); ++site) {
    for (size_t leg = 0; leg < corridor.sites()[site].legs.size(); ++leg) {
      if (corridor.run_up({site, leg}) && !signalled_from(corridor.sites()[site], leg).empty())
        entries.push_back({site, leg});
    }
  }
  if (entries.empty()) reject("emergency_per_hour is given, but no outer leg leads to a signal");
  const double interval_s = 3600 / per_hour;
  refuse_too_many(corridor.demand_s() / interval_s, "emergency vehicles");
  Departures vehicles{"  <vType id=\"emergency\" vClass=\"emergency\" speedFactor=\"1\" speedDev=\"0\"/>\n"};
  Random random = stream_for(corridor, seed, "emergency vehicles");
  // One at any time in each interval, so that two seldom come at once.
  for (double number = 0;; ++number) {
    const double time_s = std::floor((number + random.unit()) * interval_s);
    if (time_s >= corridor.demand_s()) return vehicles;
    const LegPlace entry = entries[random.below(entries.size())];
    vehicles.trips.emplace(
        time_s, fmt::format(R"(<vehicle id="emergency~{}" type="emergency" depart="{}")"
                            R"( departLane="best" departSpeed="max"><route edges="{}"/></vehicle>)",
                            number, time_s, random_route(corridor, entry, random)));
  }
}

}  // namespace greenveil

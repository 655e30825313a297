#include "greenveil/study/ground/other_users.hpp"

#include <algorithm>
#include <array>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/study/ground/layout.hpp"

namespace greenveil {
namespace {

constexpr double kBusHeadwayS = 300;
constexpr double kShareWithStops = 0.4;
/// In a whole scenario: four in its half hour.
constexpr double kEmergencyPerHour = 8;
/// Nearer than this to the junction before, there is no room for a stop.
constexpr double kRoomForAStopM = 150;
/// At one crossing. Each scenario draws its level between these, evenly on a logarithmic scale.
constexpr double kFewestCallsPerHour = 4;
constexpr double kMostCallsPerHour = 300;
/// With this many, nearly every cycle is called, and an engineer puts a walk that fits its green on recall.
constexpr double kRecallCallsPerHour = 120;
/// The usual walk, and the speed that a clearance allows for.
constexpr double kWalkS = 7;
constexpr double kWalkingMps = 1.2;

bool has_room_for_a_stop(const std::vector<Site>& sites, const Site& site, const Leg& leg) {
  const auto before = std::ranges::find(sites, leg.neighbour, &Site::id);
  return before == sites.end() || distance_m(before->centre, site.centre) >= kRoomForAStopM;
}

/// The main street runs from west to east, and in a grid it is the first row.
void add_buses(std::vector<Site>& sites, Random random) {
  const bool with_stops = random.unit() < kShareWithStops;
  for (Site& site : sites) {
    if (site.centre.y_m != sites.front().centre.y_m) continue;
    for (const char* way : {"west-east", "east-west"}) {
      const auto movement = std::ranges::find(site.movements, way, &Movement::name);
      BusLine& line = site.bus_lines.emplace_back(
          BusLine{way, static_cast<size_t>(movement - site.movements.begin()), kBusHeadwayS});
      if (!with_stops || !has_room_for_a_stop(sites, site, site.legs[movement->from])) continue;
      line.stop_m = std::round(between(15, 80, random));
      line.dwell_s = std::round(between(10, 30, random));
    }
  }
}

/// Every phase but the leading lefts, which are odd, has a crossing where there is a leg for one.
void add_pedestrians(std::vector<Site>& sites, Random random) {
  const double level = kFewestCallsPerHour * std::pow(kMostCallsPerHour / kFewestCallsPerHour, random.unit());
  for (Site& site : sites) {
    Site wished = site;
    for (PhaseTiming& phase : wished.phases) {
      phase.walk_s = kWalkS;
      phase.ped_calls_per_hour = phase.number % 2 == 0 ? level : 0;
    }
    for (const Crosswalk& crosswalk : crosswalks_of(wished)) {
      PhaseTiming& phase = site.phases[crosswalk.phase];
      const size_t lanes = site.entry_lanes(crosswalk.leg) + site.legs[crosswalk.leg].exit_lanes;
      phase.ped_calls_per_hour = std::round(level * between(0.5, 1.2, random));
      phase.walk_s = kWalkS;
      phase.ped_clearance_s = std::ceil(kLaneWidthM * static_cast<double>(lanes) / kWalkingMps);
      phase.ped_recall = phase.ped_calls_per_hour >= kRecallCallsPerHour &&
                         phase.walk_s + phase.ped_clearance_s <= phase.green_s;
    }
  }
}

}  // namespace

OtherUsers other_users_from(const std::string& text) {
  OtherUsers users;
  const std::array flags = {&users.buses, &users.emergency, &users.pedestrians};
  const std::vector<std::string> words = split(text, ",");
  for (const std::string& word : words.empty() ? std::vector{text} : words)
    *flags[choice_among("users", word, {"buses", "emergency", "pedestrians"})] = true;
  return users;
}

void add_users(std::vector<Site>& sites, const OtherUsers& users, uint64_t seed,
               const std::string& scenario) {
  // The name sets this scenario's arrivals apart from those of the others.
  if (users.buses || users.emergency || users.pedestrians) sites.front().name = scenario;
  if (users.buses) add_buses(sites, Random(seed, "buses of " + scenario));
  if (users.pedestrians) add_pedestrians(sites, Random(seed, "pedestrians of " + scenario));
  if (users.emergency) sites.front().emergency_per_hour = kEmergencyPerHour;
}

}  // namespace greenveil

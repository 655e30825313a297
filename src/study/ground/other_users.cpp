#include "greenveil/study/ground/other_users.hpp"

#include <algorithm>
#include <array>

#include "greenveil/base/text.hpp"
#include "greenveil/study/ground/layout.hpp"

namespace greenveil {
namespace {

constexpr double kBusHeadwayS = 300;
constexpr double kShareWithStops = 0.4;
/// In a whole scenario: four in its half hour.
constexpr double kEmergencyPerHour = 8;
/// Nearer than this to the junction before, there is no room for a stop.
constexpr double kRoomForAStopM = 150;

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

}  // namespace

OtherUsers other_users_from(const std::string& text) {
  OtherUsers users;
  const std::array flags = {&users.buses, &users.emergency};
  const std::vector<std::string> words = split(text, ",");
  for (const std::string& word : words.empty() ? std::vector{text} : words)
    *flags[choice_among("users", word, {"buses", "emergency"})] = true;
  return users;
}

void add_users(std::vector<Site>& sites, const OtherUsers& users, uint64_t seed,
               const std::string& scenario) {
  // The name sets this scenario's arrivals apart from those of the others.
  if (users.buses || users.emergency || users.pedestrians) sites.front().name = scenario;
  if (users.buses) add_buses(sites, Random(seed, "buses of " + scenario));
  if (users.emergency) sites.front().emergency_per_hour = kEmergencyPerHour;
}

}  // namespace greenveil

#pragma once

#include <algorithm>

#include "greenveil/privacy/query.hpp"
#include "greenveil/signal/site/site.hpp"
#include "greenveil/vehicle/locator.hpp"

namespace greenveil::test {

/// A T junction with a lagging, permitted left, an overlap, a walk, and clearances that differ between the
/// rings.
inline Site tee_site() {
  Site site{.id = "tee"};
  site.legs = {{.name = "east", .bearing_deg = 80, .exit_lanes = 2, .left_bay = {1, 60}},
               {.name = "south", .bearing_deg = 190, .exit_lanes = 1},
               {.name = "west", .bearing_deg = 270, .exit_lanes = 2}};
  site.movements = {{"WBL", 0, 1, Turn::kLeft, {1}, {1}, {6}, false, {120}},
                    {"WBT", 0, 2, Turn::kThrough, {2, 3}, {6}, {}, false, {600}},
                    {"NBL", 1, 2, Turn::kLeft, {1}, {8}, {}, false, {150}},
                    {"NBR", 1, 0, Turn::kRight, {2}, {1, 8}, {}, true, {100}},
                    {"EBT", 2, 0, Turn::kThrough, {1, 2}, {2}, {}, false, {650}},
                    {"EBR", 2, 1, Turn::kRight, {2}, {}, {2}, true, {90}}};
  site.phases = {{2, 1, 1, 10, 50, 30, 4.4, 1.6},
                 {1, 1, 1, 5, 20, 9, 3, 2},
                 {6, 1, 2, 10, 70, 44, 4.2, 1.8},
                 {8, 2, 2, 6, 40, 20, 3.5, 2.5, 3, 5, 12}};
  site.phases[1].recall = Recall::kNone;
  return site;
}

/// With a walk of 7 s and a clearance of 15 s on each of these phases.
inline Site with_calls(Site site, const std::vector<int>& numbers, double per_hour) {
  for (PhaseTiming& phase : site.phases) {
    if (std::ranges::count(numbers, phase.number) == 0) continue;
    phase.walk_s = 7;
    phase.ped_clearance_s = 15;
    phase.ped_calls_per_hour = per_hour;
  }
  return site;
}

/// The tee with something of everything that has a side: a U-turn, two bays, crossings, a bus stop and a
/// loop.
inline Site tee_with_everything() {
  Site site = with_calls(tee_site(), {2, 8}, 60);
  site.phases[3].green_s = 22;
  site.legs[1].right_bay = {1, 40};
  site.movements.push_back({"WBU", 0, 0, Turn::kBack, {1}, {1}, {}, false, {20}});
  site.bus_lines = {{"east", 4, 300, 60}};
  site.loops = {{1, 0, {1}, 1}};
  return site;
}

/// Copies of the reference junction 300 m apart from west to east, named a, b, c and so on.
inline std::vector<Site> sites_in_a_row(size_t count) {
  constexpr size_t kEast = 1;
  constexpr size_t kWest = 3;
  std::vector<Site> sites(count, reference_site());
  for (size_t number = 0; number < count; ++number) {
    Site& site = sites[number];
    site.id = std::string(1, static_cast<char>('a' + number));
    site.centre.x_m = 300 * static_cast<double>(number);
    if (number == 0) continue;
    Site& before = sites[number - 1];
    site.legs[kWest].neighbour = before.id;
    before.legs[kEast].neighbour = site.id;
    site.legs[kWest].length_m = before.legs[kEast].length_m = 300;
  }
  return sites;
}

/// Standing on the reference junction's western approach.
inline Fix queued_from_the_west(double to_line_m, Turn turn = Turn::kThrough) {
  return {std::nullopt, {-16.8 - to_line_m, -5}, 0, 90, turn};
}

/// Counts the vehicles on the reference junction's through lanes from the west.
inline Query western_count(double epsilon) { return {{{Measure::kCount, {10, 11}}}, epsilon}; }

}  // namespace greenveil::test

#include "greenveil/signal/site/sides.hpp"

#include <algorithm>
#include <utility>

namespace greenveil {

Turn as_if_keeping_right(Turn turn, bool keeps_left) {
  if (!keeps_left || turn == Turn::kBack) return turn;
  return static_cast<Turn>(2 * static_cast<int>(Turn::kThrough) - static_cast<int>(turn));
}

bool turns_across(const Site& site, Turn turn) {
  return as_if_keeping_right(turn, site.keeps_left) < Turn::kThrough;
}

bool turns_by_the_kerb(const Site& site, Turn turn) {
  return as_if_keeping_right(turn, site.keeps_left) > Turn::kThrough;
}

int place_from_the_left(const Site& site, Turn turn) {
  const int place = static_cast<int>(turn) - static_cast<int>(Turn::kThrough);
  return site.keeps_left && turn == Turn::kBack ? -place : place;
}

std::vector<size_t> lanes_outwards(const Site& site, const Movement& movement) {
  std::vector<size_t> lanes = movement.lanes;
  if (site.keeps_left) std::ranges::reverse(lanes);
  return lanes;
}

void reverse_lanes(Site& site) {
  for (size_t leg = 0; leg < site.legs.size(); ++leg) {
    const auto renumber = [count = site.entry_lanes(leg)](std::vector<size_t>& lanes) {
      for (size_t& lane : lanes) lane = count + 1 - lane;
      std::ranges::reverse(lanes);
    };
    for (Movement& movement : site.movements) {
      if (movement.from == leg) renumber(movement.lanes);
    }
    for (SiteLoop& loop : site.loops) {
      if (loop.leg == leg) renumber(loop.lanes);
    }
    std::swap(site.legs[leg].left_bay, site.legs[leg].right_bay);
  }
}

Site mirrored(Site site) {
  // Rounded, so that a bearing written in decimals comes back the same from two reflections.
  constexpr double kPartsOfADegree = 1e9;
  for (Leg& leg : site.legs)
    leg.bearing_deg = std::round(std::fmod(360 - leg.bearing_deg, 360) * kPartsOfADegree) / kPartsOfADegree;
  for (Movement& movement : site.movements) movement.turn = as_if_keeping_right(movement.turn, true);
  reverse_lanes(site);
  site.keeps_left = !site.keeps_left;
  return site;
}

}  // namespace greenveil

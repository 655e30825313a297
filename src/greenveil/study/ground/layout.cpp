#include "greenveil/study/ground/layout.hpp"

#include <algorithm>
#include <numeric>

namespace greenveil {
namespace {

constexpr double kStraightOnDeg = 30;

/// Every movement from the leg, with no lanes or volume yet.
std::vector<Movement> movements_from(const Site& site, size_t from) {
  const auto angle_deg = [&](size_t to) {
    return std::remainder(site.legs[to].bearing_deg - site.legs[from].bearing_deg - 180, 360);
  };
  std::vector<Movement> movements;
  for (size_t to = 0; to < site.legs.size(); ++to) {
    if (to == from) continue;
    const double angle = angle_deg(to);
    bool has_a_softer = false;
    for (size_t other = 0; other < site.legs.size(); ++other) {
      const double other_angle = angle_deg(other) * (angle < 0 ? -1 : 1);
      has_a_softer |= other != from && other_angle > kStraightOnDeg && other_angle < std::abs(angle);
    }
    const Turn turn = std::abs(angle) <= kStraightOnDeg ? Turn::kThrough
                      : angle < 0                       ? (has_a_softer ? Turn::kHardLeft : Turn::kLeft)
                                                        : (has_a_softer ? Turn::kHardRight : Turn::kRight);
    movements.push_back({site.legs[from].name + "-" + site.legs[to].name, from, to, turn});
  }
  return movements;
}

void give_lanes(std::vector<Movement>& movements, Leg& leg, size_t road_lanes, Random& random) {
  const auto has = [&](Turn turn) { return std::ranges::count(movements, turn, &Movement::turn) > 0; };
  const bool goes_on = has(Turn::kThrough);
  if (has(Turn::kLeft) && (goes_on || road_lanes == 1) && random.unit() < (road_lanes > 1 ? 0.75 : 0.4))
    leg.left_bay = {1, std::round(random.unit() < 0.4 ? between(15, 35, random) : between(50, 110, random))};
  if (has(Turn::kRight) && goes_on && random.unit() < 0.25)
    leg.right_bay = {1, std::round(between(20, 70, random))};
  for (Movement& movement : movements) {
    if (movement.turn == Turn::kThrough) {
      movement.lanes.resize(road_lanes);
      std::iota(movement.lanes.begin(), movement.lanes.end(), leg.left_bay.lanes + 1);
    } else {
      movement.lanes = {
          movement.turn < Turn::kThrough ? 1 : leg.left_bay.lanes + road_lanes + leg.right_bay.lanes};
    }
  }
}

void give_volumes(std::vector<Movement>& movements, const Leg& leg, double volume_vph, Random& random) {
  double total = 0;
  for (Movement& movement : movements) {
    // Where many turn left, the road has been given a bay for them.
    const double most_turning = movement.turn < Turn::kThrough && leg.left_bay.lanes == 0 ? 0.12 : 0.3;
    movement.volumes_vph = {movement.turn == Turn::kThrough ? 1 : between(0.04, most_turning, random)};
    total += movement.volumes_vph.front();
  }
  for (Movement& movement : movements) movement.volumes_vph.front() *= volume_vph / total;
}

}  // namespace

Site draw_site(const std::string& id, const std::vector<LegSketch>& legs, Random& random) {
  Site site{.id = id};
  for (const LegSketch& leg : legs) {
    site.legs.push_back({.name = leg.name,
                         .bearing_deg = leg.bearing_deg,
                         .length_m = 400,
                         .speed_kmh = leg.speed_kmh,
                         .exit_lanes = leg.lanes});
  }
  for (size_t from = 0; from < legs.size(); ++from) {
    std::vector<Movement> movements = movements_from(site, from);
    give_lanes(movements, site.legs[from], legs[from].lanes, random);
    give_volumes(movements, site.legs[from], legs[from].volume_vph, random);
    site.movements.insert(site.movements.end(), movements.begin(), movements.end());
  }
  return site;
}

}  // namespace greenveil

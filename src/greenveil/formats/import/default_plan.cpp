#include "greenveil/formats/import/default_plan.hpp"

#include <algorithm>
#include <map>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/labels.hpp"

namespace greenveil {
namespace {

constexpr double kLeastProtectedVph = 100;
constexpr double kShortestCycleS = 60;
constexpr double kLongestDefaultCycleS = 150;

double lane_peak_vph(const Movement& movement) {
  return std::ranges::max(movement.volumes_vph) / static_cast<double>(movement.lanes.size());
}

/// Opposing approaches in pairs, the busiest first. One with no opposite stands alone.
std::vector<std::vector<size_t>> streets_of(const Site& site) {
  std::map<size_t, double> volumes_vph;
  for (const Movement& movement : site.movements)
    volumes_vph[movement.from] += std::ranges::max(movement.volumes_vph);
  std::vector<std::vector<size_t>> streets;
  while (!volumes_vph.empty()) {
    const size_t leg =
        std::ranges::max_element(volumes_vph, {}, [](const auto& entry) { return entry.second; })->first;
    volumes_vph.erase(leg);
    streets.push_back({leg});
    const auto apart_deg = [&](const auto& entry) {
      return degrees_apart(site.legs[leg].bearing_deg, site.legs[entry.first].bearing_deg);
    };
    const auto opposite = std::ranges::max_element(volumes_vph, {}, apart_deg);
    if (opposite == volumes_vph.end() || apart_deg(*opposite) < kOpposedDeg) continue;
    streets.back().push_back(opposite->first);
    volumes_vph.erase(opposite);
  }
  return streets;
}

/// NEMA's numbers: a leading left is odd, and in the other ring from its own through phase.
void add_street(Site& site, const std::vector<size_t>& street, int barrier) {
  const auto number = [&](size_t ring, bool left) {
    return (barrier - 1) / 2 * 8 + (barrier - 1) % 2 * 2 + 4 * static_cast<int>(ring) + (left ? 1 : 2);
  };
  for (const bool left : {true, false}) {
    for (size_t side = 0; side < street.size(); ++side) {
      const size_t ring = left ? 1 - side : side;
      bool used = false;
      for (Movement& movement : site.movements) {
        if (movement.from != street[side]) continue;
        const bool opposed = street.size() > 1 && movement.turn < Turn::kThrough;
        const auto in_its_way = [&](const Movement& other) {
          return other.turn >= Turn::kThrough && share_a_lane(movement, other);
        };
        const bool leads = opposed && std::ranges::none_of(site.movements, in_its_way) &&
                           std::ranges::max(movement.volumes_vph) >= kLeastProtectedVph;
        if (leads != left) continue;
        const bool yields = !left && (opposed || movement.turn > Turn::kThrough);
        (yields ? movement.permitted_phases : movement.phases) = {number(ring, left)};
        used = true;
      }
      if (!used) continue;
      site.phases.push_back({number(ring, left), barrier, static_cast<int>(ring) + 1,
                             left ? kAssumedMinGreenS : 10, 60, 0,
                             yellow_for_speed_s(site.legs[street[side]].speed_kmh), kAssumedRedClearanceS});
    }
  }
}

double flow_ratio(const Site& site, int phase) {
  std::map<std::pair<size_t, size_t>, double> lanes_vph;
  double busiest_vph = 0;
  for (const Movement& movement : site.movements) {
    if (std::ranges::count(movement.phases, phase) + std::ranges::count(movement.permitted_phases, phase) ==
        0)
      continue;
    for (const size_t lane : movement.lanes)
      busiest_vph = std::max(busiest_vph, lanes_vph[{movement.from, lane}] += lane_peak_vph(movement));
  }
  return busiest_vph / kSaturationVph;
}

/// Over the critical ring of each barrier: the flow ratios, and the clearances.
std::pair<double, double> critical_totals(const Site& site) {
  std::map<int, std::map<int, std::pair<double, double>>> rings;
  for (const PhaseTiming& phase : site.phases) {
    auto& [ratio, lost_s] = rings[phase.barrier][phase.ring];
    ratio += flow_ratio(site, phase.number);
    lost_s += phase.yellow_s + phase.red_clearance_s;
  }
  double total_ratio = 0;
  double total_lost_s = 0;
  for (const auto& [barrier, by_ring] : rings) {
    const auto critical =
        std::ranges::max_element(by_ring, {}, [](const auto& entry) { return entry.second; })->second;
    total_ratio += critical.first;
    total_lost_s += critical.second;
  }
  return {total_ratio, total_lost_s};
}

void time_by_webster(Site& site) {
  const auto [total_ratio, total_lost_s] = critical_totals(site);
  const double cycle_s = std::clamp((1.5 * total_lost_s + 5) / std::max(0.05, 1 - total_ratio),
                                    kShortestCycleS, kLongestDefaultCycleS);
  for (PhaseTiming& phase : site.phases) {
    const double share = flow_ratio(site, phase.number) / std::max(0.01, total_ratio);
    phase.green_s = std::max(phase.min_green_s, std::round((cycle_s - total_lost_s) * share));
    phase.max_green_s = std::max(phase.max_green_s, phase.green_s);
  }
}

}  // namespace

double critical_flow_ratio(const Site& site) { return critical_totals(site).first; }

bool share_a_lane(const Movement& first, const Movement& second) {
  return &first != &second && first.from == second.from &&
         std::ranges::find_first_of(first.lanes, second.lanes) != first.lanes.end();
}

double yellow_for_speed_s(double speed_kmh) { return std::max(3.0, to_tenths(1 + speed_kmh / 3.6 / 6)); }

void give_default_plan(Site& site, Remarks& remarks) {
  const std::vector<std::vector<size_t>> streets = streets_of(site);
  if (streets.size() < 2 || streets.size() > 4)
    reject("it has no timing plan, and {} street(s) are no usual layout to assume one for", streets.size());
  site.phases.clear();
  for (Movement& movement : site.movements) movement.phases = movement.permitted_phases = {};
  for (size_t street = 0; street < streets.size(); ++street)
    add_street(site, streets[street], static_cast<int>(street) + 1);
  time_by_webster(site);
  site.actuated = false;
  remarks.assume(
      "no timing plan is given, so as-is is not today's operation: it is Webster's fixed plan for the "
      "busiest period, "
      "with a leading phase for a turn across traffic from {:g} veh/h, greens of at least 10 s (those {:g} "
      "s) and {:g} s of red "
      "clearance",
      kLeastProtectedVph, kAssumedMinGreenS, kAssumedRedClearanceS);
}

}  // namespace greenveil

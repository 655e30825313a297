#include "greenveil/sim/site/corridor.hpp"

#include <algorithm>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/signal/site/crosswalks.hpp"

namespace greenveil {
namespace {

/// Room before the first bay, for the far junction and for changing lanes.
constexpr double kLeadInM = 45;
/// From stop line to stop line: room for one car.
constexpr double kShortestLinkM = 8;
/// Bays that start closer together than this start together.
constexpr double kShortestStretchM = 15;
/// An emergency vehicle's free travel before its first stop line: 30 s of notice, and some to spare.
constexpr double kRunUpS = 35;

}  // namespace

Corridor::Corridor(const std::vector<Site>& sites) : sites_(sites) {
  for (const Site& site : sites) has_crosswalks_.push_back(!crosswalks_of(site).empty());
  for (size_t site = 0; site < sites.size(); ++site) {
    if (sites[site].period_s != sites.front().period_s ||
        sites[site].movements.front().volumes_vph.size() !=
            sites.front().movements.front().volumes_vph.size())
      reject("junctions {} and {} give volumes for different periods", sites.front().id, sites[site].id);
    if (sites[site].keeps_left != sites.front().keeps_left)
      reject("junctions {} and {} differ in traffic_keeps", sites.front().id, sites[site].id);
    for (size_t leg = 0; leg < sites[site].legs.size(); ++leg) {
      const std::optional<LegPlace> other = far_end({site, leg});
      if (!other) continue;
      const Site& neighbour = sites[other->site];
      const double least_m = std::min(
          kLeadInM, sites[site].stop_line_m(leg) + kShortestLinkM + neighbour.stop_line_m(other->leg));
      if (length_m({site, leg}) < least_m)
        reject("junctions {} and {} are less than {:.0f} m apart: check x_m and y_m", sites[site].id,
               neighbour.id, least_m);
      if ((sites[site].legs[leg].exit_lanes > 0) != (neighbour.entry_lanes(other->leg) > 0))
        reject("the road from junction {} to junction {} has lanes at only one end", sites[site].id,
               neighbour.id);
    }
  }
}

std::optional<LegPlace> Corridor::far_end(LegPlace place) const {
  const Site& site = sites_[place.site];
  const std::string& id = site.legs[place.leg].neighbour;
  const auto other = std::ranges::find(sites_, id, &Site::id);
  if (other == sites_.end()) return std::nullopt;
  if (id == site.id || std::ranges::count(other->legs, site.id, &Leg::neighbour) != 1)
    reject("junction {} names {} as a neighbour, so exactly one leg of that must name it", site.id, id);
  const auto leg = std::ranges::find(other->legs, site.id, &Leg::neighbour);
  return LegPlace{static_cast<size_t>(other - sites_.begin()),
                  static_cast<size_t>(leg - other->legs.begin())};
}

double Corridor::length_m(LegPlace place) const {
  const Site& site = sites_[place.site];
  const std::optional<LegPlace> other = far_end(place);
  return other ? distance_m(site.centre, sites_[other->site].centre) : site.reach_m(place.leg);
}

std::vector<Stretch> Corridor::approach(LegPlace place) const {
  const Site& site = sites_[place.site];
  const Leg& leg = site.legs[place.leg];
  const size_t lanes = site.entry_lanes(place.leg);
  if (lanes == 0) return {};
  const double whole_m = length_m(place);
  const double line_m = site.stop_line_m(place.leg);
  const auto start_m = [&](const Bay& bay) {
    const double wanted_m = line_m + std::max(kShortestStretchM, bay.length_m);
    return bay.lanes == 0 || wanted_m > whole_m - kLeadInM ? whole_m : wanted_m;
  };
  double left_m = start_m(leg.left_bay);
  double right_m = start_m(leg.right_bay);
  if (std::abs(left_m - right_m) < kShortestStretchM) left_m = right_m = std::max(left_m, right_m);

  std::vector<Stretch> stretches;
  const std::set<double, std::greater<>> starts_m = {whole_m, left_m, right_m};
  for (const double from_m : starts_m) {
    const size_t to_come = starts_m.size() - stretches.size() - 1;
    stretches.push_back({name(place) + (to_come == 0 ? "_in" : fmt::format("_in{}", to_come)), from_m,
                         1 + (from_m > left_m ? leg.left_bay.lanes : 0),
                         lanes - (from_m > right_m ? leg.right_bay.lanes : 0), false, site.keeps_left});
  }
  const std::optional<LegPlace> other = far_end(place);
  stretches.front().sidewalk = other && has_crosswalks_[other->site];
  if (has_crosswalks_[place.site]) stretches.back().sidewalk = true;
  return stretches;
}

LanePlace Corridor::before_the_line(LegPlace place, size_t lane, double metres, double room_m) const {
  const std::vector<Stretch> stretches = approach(place);
  double end_m = sites_[place.site].stop_line_m(place.leg);
  const double wanted_m = end_m + metres;
  auto stretch = stretches.rbegin();
  for (; stretch + 1 != stretches.rend() && stretch->from_m < wanted_m; ++stretch) end_m = stretch->from_m;
  return {fmt::format("{}_{}", stretch->edge,
                      stretch->index_of(std::clamp(lane, stretch->first_lane, stretch->last_lane))),
          std::max(0.1, std::min(wanted_m, stretch->from_m - room_m) - end_m)};
}

Stretch Corridor::exit(LegPlace place) const {
  if (const std::optional<LegPlace> other = far_end(place)) return approach(*other).front();
  return {name(place) + "_out",
          0,
          1,
          sites_[place.site].legs[place.leg].exit_lanes,
          has_crosswalks_[place.site],
          sites_[place.site].keeps_left};
}

std::string Corridor::sidewalk_in(LegPlace place) const {
  return sites_[place.site].entry_lanes(place.leg) > 0 ? approach(place).back().edge
                                                       : name(place) + "_footway";
}

std::string Corridor::sidewalk_out(LegPlace place) const {
  return sites_[place.site].legs[place.leg].exit_lanes > 0 ? exit(place).edge : name(place) + "_footway";
}

std::optional<Stretch> Corridor::run_up(LegPlace place) const {
  const Site& site = sites_[place.site];
  if (emergency_per_hour() == 0 || far_end(place) || site.entry_lanes(place.leg) == 0) return std::nullopt;
  Stretch stretch = approach(place).front();
  stretch.edge = name(place) + "_run_up";
  stretch.sidewalk = false;
  stretch.from_m = std::max(stretch.from_m + kLeadInM,
                            site.stop_line_m(place.leg) + kRunUpS * site.legs[place.leg].speed_kmh / 3.6);
  return stretch;
}

double Corridor::demand_s() const {
  return sites_.front().period_s * static_cast<double>(sites_.front().movements.front().volumes_vph.size());
}

double Corridor::emergency_per_hour() const {
  double total = 0;
  for (const Site& site : sites_) total += site.emergency_per_hour;
  return total;
}

std::string Corridor::name(LegPlace place) const {
  return sites_[place.site].id + "~" + sites_[place.site].legs[place.leg].name;
}

}  // namespace greenveil

#include "greenveil/formats/import/completion.hpp"

#include <algorithm>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/default_plan.hpp"
#include "greenveil/formats/import/short_splits.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

constexpr double kMostLaneVph = 2200;
constexpr double kOverloaded = 1.2;
/// The part of its green in which a permitted left finds gaps in oncoming traffic.
constexpr double kOpposedShare = 0.3;

std::vector<int> all_phases(const Movement& movement) {
  std::vector<int> phases = movement.phases;
  phases.insert(phases.end(), movement.permitted_phases.begin(), movement.permitted_phases.end());
  return phases;
}

void drop_unknown_phases(Site& site, Remarks& remarks) {
  for (Movement& movement : site.movements) {
    const bool was_signalled = movement.signalled();
    std::vector<int> seen;
    for (std::vector<int>* phases : {&movement.phases, &movement.permitted_phases}) {
      std::erase_if(*phases, [&](int phase) {
        if (site.phase(phase) == nullptr)
          remarks.warn("{} names phase {}, which has no timing", movement.name, phase);
        seen.push_back(phase);
        return site.phase(phase) == nullptr || std::ranges::count(seen, phase) > 1;
      });
    }
    if (was_signalled && !movement.signalled())
      reject("none of the phases of {} has a timing", movement.name);
  }
}

/// A turn with no lane of its own, or no phase, moves with its neighbour: otherwise it would block the lane.
void follow_neighbours(Site& site, const std::vector<std::string>& free_movements, Remarks& remarks) {
  for (Movement& movement : site.movements) {
    const bool had_phases = movement.signalled();
    if (!had_phases && std::ranges::count(free_movements, movement.name) > 0) continue;
    const Movement* leader = nullptr;
    for (const Movement& other : site.movements) {
      const bool may_lead = had_phases ? share_a_lane(movement, other) && other.turn == Turn::kThrough &&
                                             std::ranges::includes(other.lanes, movement.lanes)
                                       : other.from == movement.from && other.signalled();
      const auto rank = [&](const Movement& one) {
        return std::pair(share_a_lane(movement, one), one.turn == Turn::kThrough);
      };
      if (may_lead && (leader == nullptr || rank(other) > rank(*leader))) leader = &other;
    }
    if (leader == nullptr && !had_phases)
      reject("no movement from the {} has a phase", site.legs[movement.from].name);
    if (leader == nullptr) continue;
    std::vector<int> added = all_phases(*leader);
    std::erase_if(added,
                  [own = all_phases(movement)](int phase) { return std::ranges::count(own, phase) > 0; });
    for (const int phase : added) {
      const bool yields = movement.turn > Turn::kThrough || meets_traffic(site, movement, phase, true);
      (yields ? movement.permitted_phases : movement.phases).push_back(phase);
    }
    if (!added.empty() && had_phases)
      remarks.warn("{} has a phase but no lane of its own, so it may also turn with {}", movement.name,
                   leader->name);
    if (!had_phases && !share_a_lane(movement, *leader))
      remarks.assume("{} has no phase, so it moves with {}", movement.name, leader->name);
  }
}

/// A left turn across oncoming traffic can yield. Any other clash is left for validation to refuse.
void demote_clashing_lefts(Site& site, Remarks& remarks) {
  while (const std::optional<Clash> clash = find_clash(site)) {
    const bool first = site.movements[clash->first].turn < site.movements[clash->second].turn;
    Movement& left = site.movements[first ? clash->first : clash->second];
    const Movement& other = site.movements[first ? clash->second : clash->first];
    if (left.turn >= Turn::kThrough ||
        degrees_apart(site.legs[left.from].bearing_deg, site.legs[other.from].bearing_deg) < kOpposedDeg)
      return;
    const int phase = first ? clash->first_phase : clash->second_phase;
    std::erase(left.phases, phase);
    left.permitted_phases.push_back(phase);
    remarks.warn("{} is protected in phase {} but crosses {}, so it is taken to yield", left.name, phase,
                 other.name);
  }
}

void doubt_clearances(const PhaseTiming& phase, Remarks& remarks) {
  if (phase.yellow_s < 3 || phase.yellow_s > 6)
    remarks.warn("phase {}: a yellow of {:g} s is outside the usual 3 to 6 s", phase.number, phase.yellow_s);
  if (phase.red_clearance_s > 6)
    remarks.warn("phase {}: a red clearance of {:g} s is over the usual 6 s", phase.number,
                 phase.red_clearance_s);
}

/// Whether traffic from another leg is in its way. A turn on red, or one with no signal, gives way to it.
bool is_opposed(Site site, const Movement& movement, int phase) {
  std::erase_if(site.movements, [](const Movement& other) {
    return !other.volumes_vph.empty() && std::ranges::max(other.volumes_vph) == 0;
  });
  return meets_traffic(site, movement, phase, true);
}

/// What its part of its lanes carries at saturation, in its greens. With no plan, a third of the time is
/// green.
double capacity_vph(const Site& site, const Movement& movement, bool shared) {
  double lanes = 0;
  for (const size_t lane : movement.lanes) {
    const auto users = std::ranges::count_if(site.movements, [&](const Movement& other) {
      return other.from == movement.from && std::ranges::count(other.lanes, lane) > 0;
    });
    lanes += shared ? 1.0 / static_cast<double>(users) : 1;
  }
  if (site.phases.empty() || !movement.signalled()) return kSaturationVph * lanes / 3;
  double green_s = 0;
  for (const int phase : movement.phases) green_s += site.phase(phase)->green_s;
  for (const int phase : movement.permitted_phases) {
    const bool opposed = movement.turn < Turn::kThrough && is_opposed(site, movement, phase);
    green_s += site.phase(phase)->green_s * (opposed ? kOpposedShare : 1);
  }
  return kSaturationVph * lanes * std::min(1.0, green_s / cycle_s(junction_of(site), &Phase::own_green_s));
}

void fill_volumes(Site& site, Remarks& remarks) {
  size_t periods = 0;
  for (const Movement& movement : site.movements) periods = std::max(periods, movement.volumes_vph.size());
  std::vector<std::string> assumed;
  for (Movement& movement : site.movements) {
    if (!movement.volumes_vph.empty()) continue;
    movement.volumes_vph.assign(std::max<size_t>(1, periods),
                                10 * std::ceil(capacity_vph(site, movement, true) / 2 / 10));
    assumed.push_back(fmt::format("{} {:g}", movement.name, movement.volumes_vph.front()));
  }
  if (assumed.empty()) return;
  remarks.assume("{} no volume, so each has half of what its greens can carry, in veh/h: {}",
                 periods == 0 ? "the movements have" : "some movements have", join(assumed, ", "));
  if (periods > 0) remarks.all.back().kind = Remark::Kind::kWarning;
}

void doubt_volumes(const Site& site, Remarks& remarks) {
  for (const Movement& movement : site.movements) {
    const double peak_vph = std::ranges::max(movement.volumes_vph);
    if (peak_vph > kMostLaneVph * static_cast<double>(movement.lanes.size())) {
      remarks.warn("{} has {:g} veh/h on {} lane(s), which no road could carry", movement.name, peak_vph,
                   movement.lanes.size());
    } else if (movement.signalled() && !movement.right_on_red &&
               peak_vph > kOverloaded * capacity_vph(site, movement, false)) {
      remarks.warn("{} has {:g} veh/h, but its greens carry about {:.0f}", movement.name, peak_vph,
                   capacity_vph(site, movement, false));
    }
  }
  if (std::ranges::all_of(site.movements, [](const Movement& movement) {
        return std::ranges::max(movement.volumes_vph) == 0;
      }))
    remarks.warn("every volume is zero");
}

void fit_legs(Site& site) {
  for (size_t number = site.legs.size(); number-- > 0;) {
    Leg& leg = site.legs[number];
    size_t widest = 0;
    size_t free_lanes = 0;
    for (const Movement& movement : site.movements) {
      if (movement.to != number) continue;
      // A turn with no signal needs a lane to turn into.
      size_t& lanes = movement.signalled() ? widest : free_lanes;
      lanes = std::max(lanes, movement.lanes.size());
    }
    leg.exit_lanes = std::min(kMaxLanes, std::max(leg.exit_lanes, widest + free_lanes));
    const size_t lanes = site.entry_lanes(number);
    while (leg.left_bay.lanes + leg.right_bay.lanes >= std::max<size_t>(1, lanes)) {
      Bay& bay = leg.right_bay.lanes == 0 ||
                         (leg.left_bay.lanes > 0 && leg.left_bay.length_m >= leg.right_bay.length_m)
                     ? leg.left_bay
                     : leg.right_bay;
      if (--bay.lanes == 0) bay = {};
    }
    if (lanes > kMaxLanes)
      reject("the {} leg has {} lanes, over the limit of {}", leg.name, lanes, kMaxLanes);
    if (lanes + leg.exit_lanes > 0) continue;
    site.legs.erase(site.legs.begin() + static_cast<std::ptrdiff_t>(number));
    for (Movement& movement : site.movements) {
      movement.from -= static_cast<size_t>(movement.from > number);
      movement.to -= static_cast<size_t>(movement.to > number);
    }
  }
}

void explain_pedestrians(const Site& site, Remarks& remarks) {
  for (const Crosswalk& crosswalk : crosswalks_of(site)) {
    const PhaseTiming& phase = site.phases[crosswalk.phase];
    remarks.assume("phase {} has {:g} pedestrian calls an hour: each is one person, who crosses the {} leg",
                   phase.number, phase.ped_calls_per_hour, site.legs[crosswalk.leg].name);
  }
  for (const std::string& sentence : calls_without_a_crosswalk(site)) remarks.warn("{}", sentence);
  if (std::ranges::any_of(site.phases, [](const PhaseTiming& phase) {
        return phase.walk_s > 0 && phase.ped_calls_per_hour == 0;
      }))
    remarks.assume(
        "a walk with no calls has no pedestrians in simulation; set ped_calls_per_hour where people cross");
}

/// Joined nodes were each settled before.
void say_each_once(Remarks& remarks) {
  std::set<std::pair<std::string, std::string>> said;
  std::erase_if(remarks.all,
                [&](const Remark& remark) { return !said.emplace(remark.text, remark.place).second; });
}

}  // namespace

void settle_phases_and_volumes(Imported& imported) {
  Site& site = imported.site;
  Remarks& remarks = imported.remarks;
  if (site.movements.empty()) reject("it has no movement for motor vehicles");
  if (site.phases.empty()) {
    fill_volumes(site, remarks);
    give_default_plan(site, remarks);
  }
  mend_short_splits(site, remarks);
  for (const PhaseTiming& phase : site.phases) doubt_clearances(phase, remarks);
  drop_unknown_phases(site, remarks);
  follow_neighbours(site, imported.free_movements, remarks);
  demote_clashing_lefts(site, remarks);
  fill_volumes(site, remarks);
}

void complete(Imported& imported) {
  Site& site = imported.site;
  Remarks& remarks = imported.remarks;
  if (!is_plain_name(site.id)) {
    std::ranges::replace_if(
        site.id,
        [](char letter) {
          return !is_plain_name({&letter, 1});
        },
        '_');
    site.id.resize(std::clamp<size_t>(site.id.size(), 1, kLongestName), '_');
  }
  settle_phases_and_volumes(imported);
  fit_legs(site);
  validate(site);
  doubt_volumes(site, remarks);
  explain_pedestrians(site, remarks);
  say_each_once(remarks);
}

}  // namespace greenveil

#include "greenveil/signal/site/site_junction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/signal/cycle_layout.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

char aspect_in(const Site& site, const Movement& movement, int phase) {
  if (std::ranges::count(movement.phases, phase) > 0) return 'G';
  if (std::ranges::count(movement.permitted_phases, phase) == 0) return movement.right_on_red ? 's' : 'r';
  // A permitted turn by the kerb mostly yields to pedestrians alone, and so flows like a protected one.
  return turns_by_the_kerb(site, movement.turn) && !meets_traffic(site, movement, phase, false) ? 'G' : 'g';
}

bool meets_pedestrians(const Site& site, const std::vector<Crosswalk>& crosswalks, const Movement& movement,
                       int phase) {
  return std::ranges::any_of(crosswalks, [&](const Crosswalk& crosswalk) {
    return passes_over(movement, crosswalk) && concurrent(site, phase, site.phases[crosswalk.phase].number);
  });
}

void add_crossings(const Site& site, std::vector<Link>& links) {
  const std::vector<SiteLink> places = links_of(site);
  for (const Crosswalk& crosswalk : crosswalks_of(site)) {
    Link crossing{.crossing = true};
    for (size_t link = 0; link < places.size(); ++link) {
      if (!passes_over(site.movements[places[link].movement], crosswalk)) continue;
      crossing.foes.push_back(link);
      links[link].foes.push_back(links.size());
    }
    links.push_back(std::move(crossing));
  }
}

}  // namespace

std::vector<SiteLink> links_of(const Site& site) {
  std::vector<SiteLink> links;
  for (size_t movement = 0; movement < site.movements.size(); ++movement) {
    if (!site.movements[movement].signalled()) continue;
    for (const size_t lane : lanes_outwards(site, site.movements[movement]))
      links.push_back({movement, lane});
  }
  return links;
}

std::vector<RingPhase> ring_phases_of(const Site& site) {
  const std::vector<SiteLink> links = links_of(site);
  const std::vector<Crosswalk> crosswalks = crosswalks_of(site);
  std::vector<RingPhase> phases;
  for (const PhaseTiming& phase : site.phases) {
    std::string state;
    for (const SiteLink& link : links) {
      const Movement& movement = site.movements[link.movement];
      const char aspect = aspect_in(site, movement, phase.number);
      state += aspect == 'G' && meets_pedestrians(site, crosswalks, movement, phase.number) ? 'g' : aspect;
    }
    std::optional<Walk> walk;
    for (const Crosswalk& crosswalk : crosswalks) {
      state += crosswalk.phase == phases.size() ? 'G' : 'r';
      if (crosswalk.phase == phases.size())
        walk = Walk{phase.walk_s, phase.ped_clearance_s, !phase.ped_recall};
    }
    phases.push_back({phase.number, phase.barrier, phase.ring, state, phase.least_green_s(),
                      phase.max_green_s, phase.green_s, phase.yellow_s, phase.red_clearance_s,
                      // A phase that serves no link is there for someone else, as any may be between
                      // joined junctions.
                      site.joined || phase.ped_recall || state.find_first_of("Gg") == std::string::npos,
                      walk});
  }
  return phases;
}

double offset_for(const Site& site, double coordinated_start_s) {
  const auto [starts_s, own_cycle_s] = cycle_with(junction_of(site), &Phase::own_green_s);
  double lead_in_s = 0;
  for (size_t phase = 0; phase < starts_s.size(); ++phase) {
    if (site.phases[phase].coordinated) lead_in_s = std::max(lead_in_s, starts_s[phase]);
  }
  const double offset_s = coordinated_start_s - lead_in_s;
  const double whole_cycles = std::floor(offset_s / std::max(1.0, own_cycle_s) + kInstantS);
  // Adding zero turns -0 into 0.
  return std::round(10 * (offset_s - whole_cycles * own_cycle_s)) / 10 + 0.0;
}

std::optional<NextSignal> next_signal_along(const Site& site, size_t leg) {
  const Leg& road = site.legs[leg];
  if (!is_plain_name(road.neighbour) || road.neighbour == site.id ||
      std::ranges::count(site.legs, road.neighbour, &Leg::neighbour) != 1)
    return std::nullopt;
  // The leg runs from centre to centre, and the far stop line is taken to lie as far out as this one.
  const double distance_m = std::max(road.length_m / 2, road.length_m - site.stop_line_m(leg));
  return NextSignal{road.neighbour, site.id, distance_m, distance_m / (road.speed_kmh / 3.6)};
}

Junction junction_of(const Site& site) {
  constexpr std::string_view kTurnLetters = "tllsrr";
  const std::vector<SiteLink> places = links_of(site);
  std::vector<Link> links;
  for (const SiteLink& place : places) {
    const Movement& movement = site.movements[place.movement];
    const Leg& leg = site.legs[movement.from];
    Link& link = links.emplace_back(Link{{fmt::format("{}_{}", leg.name, place.lane)}, leg.name});
    link.speed_limit_mps = leg.speed_kmh / 3.6;
    link.turn = kTurnLetters[static_cast<size_t>(movement.turn)];
    link.reach_m = std::min(site.zone_m, site.reach_m(movement.from));
    link.next_signal = next_signal_along(site, movement.to);
    for (size_t other = 0; other < places.size(); ++other) {
      const Movement& foe = site.movements[places[other].movement];
      if (cross(site, movement, foe) || merge(movement, foe)) link.foes.push_back(other);
    }
  }
  add_crossings(site, links);
  return junction_of_rings(site.id, std::move(links), ring_phases_of(site));
}

}  // namespace greenveil

#include "greenveil/signal/site/site_junction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/signal/site/conflicts.hpp"

namespace greenveil {
namespace {

bool meet(const Site& site, const Movement& first, const Movement& second) {
  return cross(site, first, second) || merge(first, second);
}

bool meets_protected_traffic(const Site& site, const Movement& movement, int phase) {
  return std::ranges::any_of(site.movements, [&](const Movement& other) {
    return meet(site, movement, other) &&
           std::ranges::any_of(other.phases, [&](int number) { return concurrent(site, phase, number); });
  });
}

char aspect_in(const Site& site, const Movement& movement, int phase) {
  if (std::ranges::count(movement.phases, phase) > 0) return 'G';
  if (std::ranges::count(movement.permitted_phases, phase) == 0) return movement.right_on_red ? 's' : 'r';
  // A permitted right turn mostly yields to pedestrians alone, and so flows like a protected one.
  return movement.turn > Turn::kThrough && !meets_protected_traffic(site, movement, phase) ? 'G' : 'g';
}

}  // namespace

std::vector<SiteLink> links_of(const Site& site) {
  std::vector<SiteLink> links;
  for (size_t movement = 0; movement < site.movements.size(); ++movement) {
    if (!site.movements[movement].signalled()) continue;
    for (const size_t lane : site.movements[movement].lanes) links.push_back({movement, lane});
  }
  return links;
}

std::vector<RingPhase> ring_phases_of(const Site& site) {
  std::vector<RingPhase> phases;
  for (const PhaseTiming& phase : site.phases) {
    std::string state;
    for (const SiteLink& link : links_of(site))
      state += aspect_in(site, site.movements[link.movement], phase.number);
    phases.push_back({phase.number, phase.barrier, phase.ring, state, phase.least_green_s(),
                      phase.max_green_s, phase.green_s, phase.yellow_s, phase.red_clearance_s});
  }
  return phases;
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
    for (size_t other = 0; other < places.size(); ++other) {
      if (meet(site, movement, site.movements[places[other].movement])) link.foes.push_back(other);
    }
  }
  return junction_of_rings(site.id, std::move(links), ring_phases_of(site));
}

}  // namespace greenveil

#include "greenveil/field/control/priority/access_points.hpp"

#include <cstdlib>
#include <tuple>

#include "greenveil/signal/site/sides.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

using Kind = AccessPoint::Kind;

struct LegLane {
  size_t leg = 0;
  size_t lane = 0;  ///< From 1, or 0 for any.
};

std::optional<LegLane> place_of(const Site& site, const AccessPoint& point, bool leaving) {
  if (point.number == 0) return std::nullopt;
  if (point.kind == Kind::kApproach) return LegLane{point.number - size_t{1}};
  size_t lane = point.number;
  for (const bool exits : {false, true}) {
    for (size_t leg = 0; leg < site.legs.size(); ++leg) {
      const size_t lanes = exits ? site.legs[leg].exit_lanes : site.entry_lanes(leg);
      if (lane <= lanes) return exits == leaving ? std::optional(LegLane{leg, lane}) : std::nullopt;
      lane -= lanes;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<uint16_t> link_between(const Site& site, const AccessPoint& in,
                                     const std::optional<AccessPoint>& out) {
  const std::vector<SiteLink> links = links_of(site);
  const auto meets = [&](size_t link, const AccessPoint& point, bool leaving) {
    if (point.kind == Kind::kConnection) return link == point.number;
    const Movement& movement = site.movements[links[link].movement];
    const std::optional<LegLane> place = place_of(site, point, leaving);
    if (!place || place->leg != (leaving ? movement.to : movement.from)) return false;
    // A vehicle that names its way out may still change lanes.
    return leaving || out || place->lane == 0 || place->lane == links[link].lane;
  };
  const size_t lane = in.kind == Kind::kLane ? place_of(site, in, false).value_or(LegLane{}).lane : 0;
  const auto misfit = [&](size_t link) {
    const Turn turn = site.movements[links[link].movement].turn;
    return std::tuple(std::abs(static_cast<int>(turn) - static_cast<int>(Turn::kThrough)),
                      lane != links[link].lane, as_if_keeping_right(turn, site.keeps_left));
  };
  std::optional<uint16_t> best;
  for (size_t link = 0; link < links.size(); ++link) {
    if (!meets(link, in, false) || (out && !meets(link, *out, true))) continue;
    if (!best || misfit(link) < misfit(*best)) best = static_cast<uint16_t>(link);
  }
  return best;
}

}  // namespace greenveil

#include "greenveil/field/control/signal_state.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

enum EventState {
  kUnavailable = 0,
  kStopThenProceed = 2,
  kStopAndRemain = 3,
  kPermissiveGreen = 5,
  kProtectedGreen = 6,
  kPermissiveClearance = 7,
  kProtectedClearance = 8,
};

EventState state_of(const Movement& movement, const CabinetStatus& status, char aspect) {
  // The status does not say what a flashing head shows.
  if (status.flash != kNotFlashing) return kUnavailable;
  const bool protects = std::ranges::any_of(movement.phases, [&](int phase) {
    return ((is_yellow(aspect) ? status.yellows : status.greens | status.ons) & bit_of(phase)) != 0;
  });
  if (is_yellow(aspect)) return protects ? kProtectedClearance : kPermissiveClearance;
  if (is_green(aspect)) return protects && is_protected(aspect) ? kProtectedGreen : kPermissiveGreen;
  return aspect == 's' ? kStopThenProceed : kStopAndRemain;
}

}  // namespace

Json movement_states(const Site& site, const CabinetStatus* status, const std::string& state) {
  Json states = Json::object();
  const std::vector<SiteLink> links = links_of(site);
  for (size_t link = 0; link < links.size(); ++link) {
    const Movement& movement = site.movements[links[link].movement];
    states[movement.name] = status != nullptr ? state_of(movement, *status, state[link]) : kUnavailable;
  }
  return states;
}

}  // namespace greenveil

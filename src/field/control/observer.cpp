#include "greenveil/field/control/observer.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/signal/site/conflicts.hpp"

namespace greenveil {
namespace {

/// From a command until its effect is seen.
constexpr double kLagS = 0.35;

}  // namespace

Observer::Observer(const Site& site, const Junction& junction, const CabinetStatus& status, double now_s)
    : site_(site), junction_(junction) {
  lights_.group_start_s = std::floor(now_s);
  lights_.phases.assign(site.phases.size(), {false, lights_.group_start_s, lights_.group_start_s});
  observe(status, now_s);
}

void Observer::observe(const CabinetStatus& status, double now_s) {
  const double changed_s = std::ceil(now_s - kLagS);
  lights_.now_s = std::floor(now_s + kInstantS);
  lights_.state = state_under(status, site_, junction_);
  for (size_t group = 0; group < junction_.groups.size(); ++group) {
    for (const std::vector<size_t>& ring : junction_.groups[group].rings) {
      for (const size_t phase : ring) {
        PhaseLight& light = lights_.phases[phase];
        const PhaseMask bit = bit_of(site_.phases[phase].number);
        const bool green = (status.greens & bit) != 0;
        if (green != light.green) (green ? light.green_start_s : light.green_end_s) = changed_s;
        if (green && std::exchange(lights_.group, group) != group) lights_.group_start_s = changed_s;
        light.green = green;
        light.next = !green && group == lights_.group && (status.nexts & bit) != 0;
      }
    }
  }
}

bool fits(const CabinetStatus& status, const Site& site) {
  const std::vector<int> shown = phases_in(status.greens | status.yellows);
  return std::ranges::all_of(shown, [&](int phase) { return site.phase(phase) != nullptr; }) &&
         std::ranges::all_of(shown, [&](int phase) {
           return std::ranges::all_of(shown, [&](int other) { return concurrent(site, phase, other); });
         });
}

}  // namespace greenveil

#include "greenveil/field/control/observer.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

/// From a command until its effect is seen.
constexpr double kLagS = 0.3;

}  // namespace

Observer::Observer(const Site& site, const Junction& junction, const CabinetStatus& status, double now_s)
    : site_(site), junction_(junction), asked_s_(now_s) {
  lights_.group_start_s = std::floor(now_s);
  lights_.phases.assign(site.phases.size(), {false, lights_.group_start_s, lights_.group_start_s});
  set_clock(now_s);
  observe(status, now_s);
}

void Observer::set_clock(double now_s) { lights_.now_s = std::floor(now_s + kInstantS); }

void Observer::observe(const CabinetStatus& status, double asked_s) {
  // A change came at some time since the status before, which on a poor line may be long ago.
  const double changed_s = std::ceil((std::exchange(asked_s_, asked_s) + asked_s) / 2 - kLagS);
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
  follow_walks(status, changed_s);
}

void Observer::follow_walks(const CabinetStatus& status, double changed_s) {
  const PhaseMask begun = status.walks & ~std::exchange(walks_, status.walks);
  for (size_t phase = 0; phase < site_.phases.size(); ++phase) {
    const PhaseTiming& timing = site_.phases[phase];
    const PhaseMask bit = bit_of(timing.number);
    double& until_s = lights_.phases[phase].walk_until_s;
    if ((begun & bit) != 0) until_s = changed_s + timing.walk_s + timing.ped_clearance_s;
    if (((status.walks | status.ped_clears) & bit) == 0) until_s = std::min(until_s, changed_s);
    for (const size_t link : crossings_of(junction_, junction_.phases[phase])) {
      if ((status.ped_calls & bit) != 0) {
        press_button(junction_, link, lights_);
      } else if (!lights_.pressed_s.empty()) {
        lights_.pressed_s[link].reset();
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

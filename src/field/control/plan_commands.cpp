#include "greenveil/field/control/plan_commands.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {
namespace {

/// A phase may wait as long as others serve all of its links.
bool someone_is_overdue(const Lights& lights, const Junction& junction, double max_wait_s) {
  for (size_t link = 0; link < junction.links.size(); ++link) {
    std::optional<double> served_s;
    for (size_t phase = 0; phase < junction.phases.size(); ++phase) {
      if (!is_green(junction.phases[phase].state[link])) continue;
      const PhaseLight& light = lights.phases[phase];
      served_s =
          std::max(served_s.value_or(light.green_end_s), light.green ? lights.now_s : light.green_end_s);
    }
    if (served_s && lights.now_s - *served_s > max_wait_s) return true;
  }
  return false;
}

/// A phase on this side of the barrier that the rings may come straight back for.
bool is_called_back(const Plan& plan, const Lights& lights, const Junction& junction) {
  return std::ranges::any_of(junction.groups[lights.group].rings, [&](const std::vector<size_t>& ring) {
    const auto first = std::ranges::find_if(ring, [&](size_t phase) { return !plan[phase].skipped; });
    return first != ring.end() && plan[*first].on_call && !lights.phases[*first].green;
  });
}

/// Past the barrier, every ring has something to serve, and there is always a group to go to.
void unskip_for_barriers(std::vector<bool>& skipped, const Junction& junction, size_t present,
                         bool somewhere_to_go) {
  const auto wanted = [&](const std::vector<size_t>& ring) {
    return std::ranges::any_of(ring, [&](size_t phase) { return !skipped[phase]; });
  };
  for (size_t group = 0; group < junction.groups.size(); ++group) {
    const auto& rings = junction.groups[group].rings;
    if (group == present || std::ranges::none_of(rings, wanted)) continue;
    somewhere_to_go = true;
    for (const std::vector<size_t>& ring : rings) {
      if (ring.empty() || wanted(ring)) continue;
      skipped[std::ranges::max(ring, {}, [&](size_t phase) { return junction.phases[phase].own_green_s; })] =
          false;
    }
  }
  if (somewhere_to_go) return;
  for (const std::vector<size_t>& ring : junction.groups[(present + 1) % junction.groups.size()].rings) {
    if (!ring.empty()) skipped[ring.front()] = false;
  }
}

}  // namespace

Commands commands_for(const Plan& plan, const Lights& lights, PhaseMask ped_calls, const Site& site,
                      const Junction& junction, double max_wait_s) {
  const bool hurrying = someone_is_overdue(lights, junction, max_wait_s);
  std::vector<bool> skipped;
  for (size_t phase = 0; phase < plan.size(); ++phase) {
    const bool walkers =
        junction.phases[phase].always_served || (ped_calls & bit_of(site.phases[phase].number)) != 0;
    skipped.push_back(plan[phase].skipped && !hurrying && !walkers && !lights.phases[phase].next);
  }
  unskip_for_barriers(skipped, junction, lights.group, is_called_back(plan, lights, junction));

  Commands commands;
  for (size_t phase = 0; phase < plan.size(); ++phase) {
    const PhaseMask bit = bit_of(site.phases[phase].number);
    if (!lights.phases[phase].green) {
      (skipped[phase] ? commands.omits : commands.calls) |= bit;
      continue;
    }
    const Phase& limits = junction.phases[phase];
    const double wanted_s = hurrying || std::isnan(plan[phase].green_s) ? 0 : std::round(plan[phase].green_s);
    const double longest_s =
        plan[phase].on_call ? std::max(limits.max_green_s, max_wait_s) : limits.max_green_s;
    const double green_s = std::max(limits.min_green_s, std::min(wanted_s, std::floor(longest_s)));
    (lights.now_s - lights.phases[phase].green_start_s < green_s - kInstantS ? commands.holds
                                                                             : commands.force_offs) |= bit;
  }
  return commands;
}

}  // namespace greenveil

#include "greenveil/field/control/plan_commands.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/longest_wait.hpp"
#include "greenveil/signal/shared_links.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

/// The lights' times are whole seconds, so a minimum or a walk may really have up to this long to run.
constexpr double kRoundingS = 1;

double last_green_s(const Link& link, const Phase& phase, const PhaseLight& light, double now_s) {
  const double green_s = light.green ? now_s : light.green_end_s;
  // A timed walk comes at the start of its green.
  return link.crossing && has_timed_walk(phase)
             ? std::min(green_s, light.green_start_s + phase.walk.value_or(Walk{}).walk_s)
             : green_s;
}

/// A phase may wait as long as others serve all of its links, and a crossing as long as nobody calls it.
bool someone_is_overdue(const Lights& lights, const Junction& junction, double max_wait_s) {
  for (size_t link = 0; link < junction.links.size(); ++link) {
    if (is_on_call(junction, link) || is_green(lights.state[link])) continue;
    std::optional<double> served_s;
    for (size_t phase = 0; phase < junction.phases.size(); ++phase) {
      if (!is_green(junction.phases[phase].state[link])) continue;
      const double last_s =
          last_green_s(junction.links[link], junction.phases[phase], lights.phases[phase], lights.now_s);
      served_s = std::max(served_s.value_or(last_s), last_s);
    }
    if (served_s && lights.now_s - *served_s > max_wait_s) return true;
  }
  return std::ranges::any_of(lights.pressed_s, [&](const std::optional<double>& pressed_s) {
    return pressed_s && lights.now_s - *pressed_s > max_wait_s;
  });
}

/// Chooses the phases to omit, by the sequencer's rules. All others are called.
class Skips {
 public:
  Skips(const Plan& plan, const Lights& lights, PhaseMask ped_calls, const Site& site,
        const Junction& junction, bool hurrying)
      : plan_(plan), lights_(lights), junction_(junction) {
    for (size_t phase = 0; phase < plan.size(); ++phase) {
      const Phase& limits = junction.phases[phase];
      const bool pressed = (ped_calls & bit_of(site.phases[phase].number)) != 0 ||
                           pressed_since_s(junction, limits, lights).has_value();
      const bool may_skip = plan[phase].yields_to_emergency || !(pressed || limits.always_served);
      idle_.push_back(is_only_for_a_call(junction, limits) && !pressed);
      skipped.push_back(!lights.phases[phase].next &&
                        (idle_.back() || (plan[phase].skipped && may_skip && !hurrying)));
    }
    bool somewhere_to_go = false;
    for (size_t group = 0; group < junction.groups.size(); ++group) {
      if (group == lights.group || std::ranges::none_of(junction.groups[group].rings,
                                                        [&](const auto& ring) { return is_wanted(ring); }))
        continue;
      somewhere_to_go = true;
      serve_every_ring(junction.groups[group]);
    }
    if (somewhere_to_go) return;
    if (hurrying || !is_called_back()) go_on_in_order();
  }

  std::vector<bool> skipped;

 private:
  [[nodiscard]] bool is_wanted(const std::vector<size_t>& ring) const {
    return std::ranges::any_of(ring, [&](size_t phase) { return !skipped[phase]; });
  }

  /// A ring with nothing wanted serves its main phase rather than hold traffic at red for nobody.
  void serve_every_ring(const Group& group) {
    for (const std::vector<size_t>& ring : group.rings) {
      if (ring.empty() || is_wanted(ring)) continue;
      const size_t main = std::ranges::max(
          ring, {}, [&](size_t phase) { return idle_[phase] ? 0 : junction_.phases[phase].own_green_s; });
      skipped[main] = idle_[main];
    }
  }

  [[nodiscard]] bool is_called_back() const {
    return std::ranges::any_of(junction_.groups[lights_.group].rings, [&](const std::vector<size_t>& ring) {
      const auto first = std::ranges::find_if(ring, [&](size_t phase) { return !skipped[phase]; });
      return first != ring.end() && plan_[*first].on_call && !plan_[*first].skipped &&
             !lights_.phases[*first].green;
    });
  }

  void go_on_in_order() {
    for (size_t ahead = 1; ahead < junction_.groups.size(); ++ahead) {
      bool found = false;
      for (const std::vector<size_t>& ring :
           junction_.groups[(lights_.group + ahead) % junction_.groups.size()].rings) {
        const auto first = std::ranges::find_if(ring, [&](size_t phase) { return !idle_[phase]; });
        if (first == ring.end()) continue;
        skipped[*first] = false;
        found = true;
      }
      if (found) return;
    }
    // There is nothing past the barrier but walks that nobody has called.
    for (size_t phase = 0; phase < skipped.size(); ++phase) skipped[phase] = idle_[phase];
  }

  const Plan& plan_;
  const Lights& lights_;
  const Junction& junction_;
  std::vector<bool> idle_;  ///< It serves only a crossing, which nobody has called.
};

/// Whether a force-off would end it at once.
bool is_free_to_end(const PhaseLight& light, const Phase& phase, double now_s) {
  return light.green &&
         now_s >= std::max(light.green_start_s + std::ceil(phase.min_green_s), light.walk_until_s) +
                      kRoundingS - kInstantS;
}

/// A link that both rings serve must finish one ring's clearance before it starts the other's.
bool shares_a_clearing_link(size_t phase, const Lights& lights, const Junction& junction) {
  for (const std::vector<size_t>& ring : junction.groups[lights.group].rings) {
    if (std::ranges::count(ring, phase) > 0) continue;
    for (const size_t other : ring) {
      const PhaseLight& light = lights.phases[other];
      const bool clearing =
          !light.green && light.green_end_s > light.green_start_s &&
          lights.now_s < light.green_end_s + duration_s(junction.phases[other].change) + kRoundingS;
      if (clearing && share_a_link(junction, phase, other)) return true;
    }
  }
  return false;
}

/// Of two greens with a link in common, the later is held if the earlier is about to make way within its
/// ring.
void end_one_at_a_time(const Lights& lights, const Site& site, const Junction& junction, PhaseMask paired,
                       Commands& commands) {
  const auto bit = [&](size_t phase) { return bit_of(site.phases[phase].number); };
  std::optional<size_t> ending;
  for (const std::vector<size_t>& ring : junction.groups[lights.group].rings) {
    const auto green = std::ranges::find_if(
        ring, [&](size_t phase) { return (commands.force_offs & ~paired & bit(phase)) != 0; });
    if (green == ring.end() ||
        std::none_of(green + 1, ring.end(), [&](size_t next) { return (commands.calls & bit(next)) != 0; }))
      continue;
    if (ending && share_a_link(junction, *ending, *green)) {
      commands.force_offs &= ~bit(*green);
      commands.holds |= bit(*green);
    }
    ending = *green;
  }
}

/// For one who has pressed during the green: if the green will last anyway, or nobody else wants one.
bool has_room_for_a_walk(size_t phase, const Plan& plan, const Lights& lights, PhaseMask ped_calls,
                         const Site& site, double green_s) {
  const auto pressed = [&](size_t one) { return (ped_calls & bit_of(site.phases[one].number)) != 0; };
  const PhaseTiming& timing = site.phases[phase];
  const PhaseLight& light = lights.phases[phase];
  if (!light.green || timing.walk_s <= 0 || lights.now_s < light.walk_until_s || !pressed(phase))
    return false;
  const double lasted_s = lights.now_s - light.green_start_s;
  const double needed_s = lasted_s + timing.walk_s + timing.ped_clearance_s;
  if (!plan[phase].on_call) return needed_s <= green_s;
  bool rests = true;
  for (size_t other = 0; other < plan.size(); ++other)
    rests &= lights.phases[other].green || (plan[other].skipped && !pressed(other));
  return green_s > lasted_s && (rests || needed_s <= timing.green_s);
}

/// A cabinet starts a walk within a green only while that is not held and nothing else can be served.
void make_way_for_a_walk(size_t walking, const Lights& lights, const Site& site, const Junction& junction,
                         const TrapGuard& guard, Commands& commands) {
  for (const std::vector<size_t>& ring : junction.groups[lights.group].rings) {
    bool leaves = false;
    for (const size_t phase : ring) {
      const PhaseMask bit = bit_of(site.phases[phase].number);
      const bool paired = lights.phases[phase].green &&
                          guard.partner_of(phase, std::vector<bool>(site.phases.size()), lights);
      if (paired || lights.phases[phase].next || (leaves && (commands.calls & bit) != 0)) return;
      leaves |= (commands.force_offs & bit) != 0;
    }
  }
  commands.omits |= std::exchange(commands.calls, 0);
  commands.holds &= ~bit_of(site.phases[walking].number);
}

}  // namespace

double planned_green_s(const PhasePlan& plan, const Phase& phase, double max_wait_s) {
  const double wanted_s = std::isnan(plan.green_s) ? 0 : std::round(plan.green_s);
  const double longest_s = plan.on_call ? std::max(phase.max_green_s, max_wait_s) : phase.max_green_s;
  return std::max(phase.min_green_s, std::min(wanted_s, std::floor(longest_s)));
}

Commands PlanFollower::commands_for(const Plan& plan, const Lights& lights, PhaseMask ped_calls,
                                    double max_wait_s) const {
  if (std::ranges::any_of(plan, &PhasePlan::yields_to_emergency)) max_wait_s += kEmergencyGraceS;
  const bool hurrying = someone_is_overdue(lights, junction_, max_wait_s);
  std::vector<bool> skipped = Skips(plan, lights, ped_calls, site_, junction_, hurrying).skipped;
  guard_.unskip(skipped, lights);

  const auto is_due = [&](size_t phase) {
    const Phase& limits = junction_.phases[phase];
    const double green_s = hurrying ? limits.min_green_s : planned_green_s(plan[phase], limits, max_wait_s);
    return lights.now_s - lights.phases[phase].green_start_s >= green_s - kInstantS &&
           !shares_a_clearing_link(phase, lights, junction_);
  };
  const auto ends_at_once = [&](size_t phase) {
    return is_free_to_end(lights.phases[phase], junction_.phases[phase], lights.now_s) && is_due(phase);
  };
  Commands commands;
  PhaseMask paired = 0;
  for (size_t phase = 0; phase < plan.size(); ++phase) {
    const PhaseMask bit = bit_of(site_.phases[phase].number);
    if (plan[phase].yields_to_emergency && !hurrying && site_.phases[phase].walk_s > 0)
      commands.ped_omits |= bit;
    if (!lights.phases[phase].green) {
      (skipped[phase] ? commands.omits : commands.calls) |= bit;
      continue;
    }
    const std::optional<size_t> partner = guard_.partner_of(phase, skipped, lights);
    const bool ends = partner ? ends_at_once(phase) && ends_at_once(*partner) : is_due(phase);
    (ends ? commands.force_offs : commands.holds) |= bit;
    if (partner) paired |= bit;
    // A walk that began unseen would keep one of the two green.
    if (partner && lights.phases[*partner].green && site_.phases[*partner].walk_s > 0)
      commands.ped_omits |= bit_of(site_.phases[*partner].number);
  }
  end_one_at_a_time(lights, site_, junction_, paired, commands);
  for (size_t phase = 0; phase < plan.size() && !hurrying; ++phase) {
    if ((commands.ped_omits & bit_of(site_.phases[phase].number)) == 0 &&
        has_room_for_a_walk(phase, plan, lights, ped_calls, site_,
                            planned_green_s(plan[phase], junction_.phases[phase], max_wait_s)))
      make_way_for_a_walk(phase, lights, site_, junction_, guard_, commands);
  }
  return commands;
}

}  // namespace greenveil

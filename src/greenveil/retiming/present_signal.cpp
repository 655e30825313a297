#include "greenveil/retiming/present_signal.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/signal/stages.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

constexpr double kLongestGreenS = 150;
/// The usual least walk, where a clearance for pedestrians follows it.
constexpr double kWalkS = 7;

void allow(Phasing& phasing, double shortest_s, double longest_s) {
  const double own_s = phasing.junction.phases[phasing.shortest_s.size()].own_green_s;
  phasing.shortest_s.push_back(std::min(own_s, shortest_s));
  phasing.longest_s.push_back(std::max(own_s, longest_s));
}

Phasing phasing_of(const Site& site) {
  Phasing phasing{junction_of(site), roles_of(site), site.actuated};
  phasing.junction.own_offset_s = running_plan_of(site).offset_s;
  for (const PhaseTiming& phase : site.phases)
    allow(phasing, std::max(phase.least_green_s(), phase.walk_s + phase.ped_clearance_s), kLongestGreenS);
  return phasing;
}

std::vector<Narrowing> narrowings_of(const Site& site) {
  std::vector<Narrowing> narrowings;
  for (size_t number = 0; number < site.legs.size(); ++number) {
    const Leg& leg = site.legs[number];
    const size_t in_bays = leg.left_bay.lanes + leg.right_bay.lanes;
    if (in_bays == 0 || in_bays >= site.entry_lanes(number)) continue;
    narrowings.push_back({leg.name, site.entry_lanes(number) - in_bays,
                          leg.left_bay.lanes > 0 ? leg.left_bay.length_m : 0,
                          leg.right_bay.lanes > 0 ? leg.right_bay.length_m : 0, site.keeps_left});
  }
  return narrowings;
}

std::vector<double> walkers_of(const Site& site, const Junction& junction) {
  std::vector<double> walkers(junction.links.size());
  for (size_t phase = 0; phase < site.phases.size(); ++phase) {
    const std::vector<size_t> crossings = crossings_of(junction, junction.phases[phase]);
    for (const size_t link : crossings)
      walkers[link] += site.phases[phase].ped_calls_per_hour / static_cast<double>(crossings.size());
  }
  return walkers;
}

/// The program's lines are those of its rings, but may start anywhere in the cycle.
Phasing phasing_of_rings(const Program& program, const RunningPlan& plan) {
  Phasing phasing{junction_from(program), {}, plan.actuated};
  const auto anchor = std::ranges::find(plan.stages, true, &PlanStage::anchor);
  for (const Phase& phase : phasing.junction.phases) {
    std::string together = anchor == plan.stages.end() ? phase.state : anchor->state;
    overlay(together, phase.state);
    phasing.roles.push_back({anchor != plan.stages.end() && together == anchor->state &&
                             phase.own_green_s >= anchor->duration_s - kInstantS});
    allow(phasing, phase.min_green_s, kLongestGreenS);
  }
  std::optional<double>& offset_s = phasing.junction.own_offset_s = plan.offset_s;
  for (const PlanStage& stage : plan.stages) {
    if (is_same_plan(phasing.plan_with(phasing.own_timing()), plan)) return phasing;
    if (offset_s) *offset_s += stage.duration_s;
  }
  throw Uncontrollable("its program does not run the rings that it states");
}

/// The longest line of each run of lines that show one of the stages.
std::vector<size_t> lines_of_stages(const RunningPlan& plan, const Junction& stages) {
  const size_t count = plan.stages.size();
  const auto state = [&](size_t line) -> const std::string& { return plan.stages[line % count].state; };
  std::vector<size_t> lines;
  for (size_t line = 0; line < count; ++line) {
    if (state(line) == state(line + count - 1) ||
        std::ranges::count(stages.phases, state(line), &Phase::state) == 0)
      continue;
    size_t longest = line;
    for (size_t next = line; state(next) == state(line); ++next) {
      if (plan.stages[next % count].duration_s > plan.stages[longest].duration_s) longest = next % count;
    }
    lines.push_back(longest);
  }
  std::ranges::sort(lines);
  return lines;
}

/// A program says nothing of how long a crossing takes. So a walk keeps all its time, unless it ends before
/// the vehicles' green does, which is then its clearance.
double time_to_walk_s(const Program& program, size_t line) {
  const std::string& state = program.phases[line].state;
  const std::string& next = program.phases[(line + 1) % program.phases.size()].state;
  double walk_s = 0;
  for (size_t link = 0; link < state.size(); ++link) {
    if (!program.links[link].crossing || !is_green(state[link])) continue;
    const bool cleared = !is_green(next[link]) && std::ranges::none_of(next, is_yellow);
    walk_s = std::max(walk_s, cleared ? kWalkS : HUGE_VAL);
  }
  return walk_s;
}

Phasing phasing_of_lines(const Program& program, const RunningPlan& plan) {
  Phasing phasing{{program.id, program.links}, {}, plan.actuated};
  phasing.lines = lines_of_stages(plan, single_ring_from(program));
  if (phasing.lines.empty()) throw Uncontrollable("its program has no green stage for vehicles");
  const bool states_limits =
      std::ranges::any_of(program.phases, [](const auto& line) { return line.min_s < line.max_s; });
  Junction& junction = phasing.junction;
  junction.rest_state.assign(program.links.size(), 'r');
  junction.own_offset_s = plan.offset_s;
  for (size_t line = 0; plan.offset_s && line < phasing.lines.front(); ++line)
    *junction.own_offset_s += plan.stages[line].duration_s;
  for (size_t number = 0; number < phasing.lines.size(); ++number) {
    const size_t line = phasing.lines[number];
    const ProgramPhase& given = program.phases[line];
    const double least_s = states_limits ? given.min_s : kDefaultMinGreenS;
    Phase phase{std::to_string(number + 1), given.state, least_s, given.max_s, plan.stages[line].duration_s};
    const size_t end = phasing.lines[(number + 1) % phasing.lines.size()];
    for (size_t step = (line + 1) % plan.stages.size(); step != end; step = (step + 1) % plan.stages.size())
      phase.change.push_back({plan.stages[step].state, plan.stages[step].duration_s});
    junction.phases.push_back(std::move(phase));
    junction.groups.push_back({{{number}}});
    const bool flexible = given.min_s < given.max_s;
    phasing.roles.push_back({plan.stages[line].anchor, !flexible});
    // An actuated line's maximum is what is being set, and a fixed one's is a limit.
    allow(phasing, std::max(least_s, time_to_walk_s(program, line)),
          states_limits && !(plan.actuated && flexible) ? given.max_s : kLongestGreenS);
  }
  return phasing;
}

}  // namespace

PlanTimes Phasing::own_timing() const {
  PlanTimes timing{{}, junction.own_offset_s};
  const double own_cycle_s = cycle_s(junction, &Phase::own_green_s);
  if (timing.offset_s) *timing.offset_s -= own_cycle_s * std::floor(*timing.offset_s / own_cycle_s);
  for (const Phase& phase : junction.phases) timing.green_s.push_back(phase.own_green_s);
  return timing;
}

RunningPlan Phasing::plan_with(const PlanTimes& timing) const {
  return {present_plan(junction, roles, timing.green_s), timing.offset_s, actuated};
}

std::vector<PresentSignal> present_signals_of(std::vector<Site> sites) {
  std::vector<SurveyedSignal> questions;
  for (Site& site : sites) {
    for (Leg& leg : site.legs) {
      const auto neighbour = std::ranges::find(sites, leg.neighbour, &Site::id);
      if (neighbour != sites.end()) leg.length_m = distance_m(site.centre, neighbour->centre);
    }
    questions.push_back(prepare_survey(site));
  }
  join_up(questions);
  std::vector<PresentSignal> signals;
  for (size_t index = 0; index < sites.size(); ++index) {
    const Phasing phasing = phasing_of(sites[index]);
    signals.push_back({std::move(questions[index]),
                       phasing.junction.links,
                       narrowings_of(sites[index]),
                       phasing,
                       {},
                       walkers_of(sites[index], phasing.junction),
                       sites[index].keeps_left});
  }
  return signals;
}

Phasing phasing_of(const Program& program, const RunningPlan& plan) {
  if (program.nema)
    throw Uncontrollable("its program is SUMO's NEMA logic; retime its junction file instead");
  if (program.parameters.contains(kRingsParameter)) return phasing_of_rings(program, plan);
  if (std::ranges::any_of(program.phases, [](const ProgramPhase& line) { return !line.next.empty(); }))
    throw Uncontrollable("its program does not run its phases in the order listed");
  return phasing_of_lines(program, plan);
}

Site retimed_site(Site site, const PlanTimes& timing) {
  for (size_t index = 0; index < site.phases.size(); ++index) {
    PhaseTiming& phase = site.phases[index];
    phase.green_s = timing.green_s[index];
    phase.max_green_s = std::max(phase.max_green_s, phase.green_s);
  }
  site.offset_s = timing.offset_s.value_or(site.offset_s);
  return site;
}

}  // namespace greenveil

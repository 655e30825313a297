#include "greenveil/signal/stages.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/yellows.hpp"

namespace greenveil {
namespace {

using Cycle = std::vector<ProgramPhase>;

bool has_limits(const ProgramPhase& phase) { return phase.min_s < phase.max_s; }

bool ever_green(const Cycle& cycle, size_t link) {
  return std::ranges::any_of(cycle, [&](const ProgramPhase& phase) { return is_green(phase.state[link]); });
}

/// Follows `next` from the first line, by the least travelled way, until it is back with every green shown.
Cycle in_running_order(const Program& program) {
  const Cycle& lines = program.phases;
  std::vector<size_t> visits(lines.size(), 0);
  Cycle cycle;
  for (size_t line = 0; line < lines.size() && cycle.size() < 4 * lines.size();) {
    cycle.push_back(lines[line]);
    ++visits[line];
    const std::vector<size_t>& next = lines[line].next;
    if (std::ranges::any_of(next, [&](size_t other) { return other >= lines.size(); })) break;
    line = next.empty() ? (line + 1) % lines.size()
                        : *std::ranges::min_element(next, {}, [&](size_t other) { return visits[other]; });
    bool complete = line == 0;
    for (size_t link = 0; complete && link < program.links.size(); ++link) {
      complete = ever_green(cycle, link) == ever_green(lines, link);
    }
    if (complete) return cycle;
  }
  throw Uncontrollable("its phases form no cycle that serves every link");
}

void absorb(ProgramPhase& phase, const ProgramPhase& repeat) {
  phase.duration_s += repeat.duration_s;
  phase.min_s += repeat.min_s;
  phase.max_s += repeat.max_s;
}

Cycle without_repeats(const Cycle& cycle) {
  Cycle merged;
  for (const ProgramPhase& phase : cycle) {
    if (!merged.empty() && merged.back().state == phase.state) {
      absorb(merged.back(), phase);
    } else {
      merged.push_back(phase);
    }
  }
  if (merged.size() > 1 && merged.back().state == merged.front().state) {
    absorb(merged.front(), merged.back());
    merged.pop_back();
  }
  return merged;
}

/// What a line does, ignoring links that are green throughout the cycle or never change.
struct Role {
  bool warns = false;  ///< Shows yellow, alone or with red.
  bool serves = false;
  bool starts_vehicles = false;
  bool starts_walk = false;
  bool ends_walk = false;
};

Role role_of(const Cycle& cycle, size_t index, const std::vector<Link>& links) {
  const std::string& before = cycle[(index + cycle.size() - 1) % cycle.size()].state;
  Role role;
  for (size_t link = 0; link < links.size(); ++link) {
    const char aspect = cycle[index].state[link];
    const bool idle = std::ranges::all_of(cycle, [&](const ProgramPhase& phase) {
      return phase.state[link] == aspect || (is_green(aspect) && is_green(phase.state[link]));
    });
    if (idle) continue;
    const bool starts = green_rank(aspect) > green_rank(before[link]);
    role.warns |= is_yellow(aspect) || aspect == 'u';
    role.serves |= is_green(aspect);
    role.starts_vehicles |= starts && !links[link].crossing;
    role.starts_walk |= starts && links[link].crossing;
    role.ends_walk |= links[link].crossing && is_green(before[link]) && !is_green(aspect);
  }
  return role;
}

/// A short green counts as part of a change: a late end, an early start, an overlap through the all-red.
bool is_stage(const ProgramPhase& phase, const Role& role, double shortest_s) {
  if (role.warns || !role.serves) return false;
  const bool starts = role.starts_vehicles || role.starts_walk;
  if (role.ends_walk && !starts) return false;
  return has_limits(phase) || (starts ? phase.duration_s >= shortest_s : phase.duration_s > shortest_s);
}

Phase stage_from(const ProgramPhase& line, const Role& role, bool states_limits, size_t number) {
  Phase stage{std::to_string(number), line.state, line.min_s, line.max_s, line.duration_s};
  const bool for_pedestrians = role.starts_walk && !role.starts_vehicles;
  if (!states_limits && !for_pedestrians) {
    stage.min_green_s = kDefaultMinGreenS;
    stage.max_green_s = kDefaultMaxGreenS;
  }
  stage.min_green_s =
      std::max(1.0, states_limits ? stage.min_green_s : std::min(stage.min_green_s, line.duration_s));
  stage.max_green_s = std::max(stage.max_green_s, line.duration_s);
  return stage;
}

}  // namespace

Junction read_stages(const Program& program, std::optional<double> yellow_s) {
  Junction junction{program.id, program.links};
  const Cycle lines = in_running_order(program);
  Cycle cycle = without_repeats(lines);
  junction.own_offset_s = program.offset_s;
  // A state that wraps round the end of the program starts before its first line.
  for (auto line = lines.rbegin();
       program.offset_s && line != lines.rend() && line->state == lines.front().state; ++line) {
    *junction.own_offset_s -= line->duration_s;
  }
  if (insert_missing_yellows(cycle, program.links)) {
    junction.notes.push_back(
        fmt::format("its program ends a green with no yellow, so {} s of yellow is inserted",
                    yellow_s.value_or(default_yellow_s(program.links))));
  }
  if (yellow_s) set_yellows(cycle, *yellow_s);

  std::vector<Role> roles;
  for (size_t index = 0; index < cycle.size(); ++index) roles.push_back(role_of(cycle, index, program.links));
  std::vector<size_t> stages;
  for (const double shortest_s : {kDefaultMinGreenS, 0.0}) {
    stages.clear();
    for (size_t index = 0; index < cycle.size(); ++index) {
      if (is_stage(cycle[index], roles[index], shortest_s)) stages.push_back(index);
    }
    if (stages.size() >= 2) break;
  }
  const auto vehicle_stages = std::ranges::count_if(
      stages, [&](size_t index) { return roles[index].starts_vehicles || !roles[index].starts_walk; });
  if (vehicle_stages < 2) {
    throw Uncontrollable(vehicle_stages == 0 ? "its program has no green stage for vehicles"
                                             : "its program has only one green stage for vehicles");
  }

  for (size_t index = 0; program.offset_s && index < stages.front(); ++index)
    *junction.own_offset_s += cycle[index].duration_s;
  const bool states_limits =
      std::ranges::any_of(stages, [&](size_t index) { return has_limits(cycle[index]); });
  for (size_t number = 0; number < stages.size(); ++number) {
    Phase stage = stage_from(cycle[stages[number]], roles[stages[number]], states_limits, number + 1);
    const size_t end = stages[(number + 1) % stages.size()];
    for (size_t index = (stages[number] + 1) % cycle.size(); index != end;
         index = (index + 1) % cycle.size()) {
      stage.change.push_back({cycle[index].state, cycle[index].duration_s});
    }
    junction.phases.push_back(std::move(stage));
    junction.groups.push_back({{{number}}});
  }
  return junction;
}

}  // namespace greenveil

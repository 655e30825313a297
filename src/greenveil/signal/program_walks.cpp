#include "greenveil/signal/program_walks.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

/// A program may rest in its walk for a whole green. Beyond this, that is no longer time to step off the
/// kerb.
constexpr double kLongestWalkS = 15;

std::vector<size_t> successors(const Program& program, size_t line) {
  std::vector<size_t> next = program.phases[line].next;
  std::erase_if(next, [&](size_t other) { return other >= program.phases.size(); });
  if (next.empty()) next.push_back((line + 1) % program.phases.size());
  return next;
}

/// The lines that can follow `start`, however much later, without the crossing being shown.
std::vector<bool> reached_without(const Program& program, size_t start, size_t crossing) {
  std::vector<bool> reached(program.phases.size());
  for (std::vector<size_t> open = {start}; !open.empty();) {
    const size_t line = open.back();
    open.pop_back();
    for (const size_t next : successors(program, line)) {
      if (reached[next] || is_green(program.phases[next].state[crossing])) continue;
      reached[next] = true;
      open.push_back(next);
    }
  }
  return reached;
}

/// Whether some cycle serves every vehicle and never shows the crossing.
bool can_be_passed_by(const Program& program, size_t crossing) {
  const size_t count = program.phases.size();
  if (std::ranges::all_of(program.phases, [](const ProgramPhase& line) { return line.next.size() < 2; }))
    return false;
  std::vector<std::vector<bool>> reaches;
  reaches.reserve(count);
  for (size_t line = 0; line < count; ++line) reaches.push_back(reached_without(program, line, crossing));
  for (size_t start = 0; start < count; ++start) {
    std::string in_the_cycle(program.links.size(), 'r');
    std::string in_all = in_the_cycle;
    for (size_t line = 0; line < count; ++line) {
      overlay(in_all, program.phases[line].state);
      if (reaches[start][line] && reaches[line][start]) overlay(in_the_cycle, program.phases[line].state);
    }
    bool serves_all = reaches[start][start];
    for (size_t link = 0; link < in_all.size(); ++link)
      serves_all &= program.links[link].crossing || is_green(in_all[link]) == is_green(in_the_cycle[link]);
    if (serves_all) return true;
  }
  return false;
}

/// If so, the change before the walk is also the whole change to the green that comes instead of it.
bool is_chosen_last(const Program& program, const Junction& junction, const Phase& walk) {
  const auto shows_a_stage = [&](size_t line) {
    return std::ranges::count(junction.phases, program.phases[line].state, &Phase::state) > 0;
  };
  for (size_t line = 0; line < program.phases.size(); ++line) {
    const std::vector<size_t> next = successors(program, line);
    const auto shows_the_walk = [&](size_t other) { return program.phases[other].state == walk.state; };
    if (!shows_the_walk(line) && std::ranges::any_of(next, shows_the_walk) &&
        (next.size() < 2 || !std::ranges::all_of(next, shows_a_stage)))
      return false;
  }
  return true;
}

}  // namespace

void read_walks(const Program& program, Junction& junction) {
  const auto on_call = [&](size_t link) {
    const auto shows = [&](const ProgramPhase& line) { return is_green(line.state[link]); };
    return program.links[link].crossing && std::ranges::any_of(program.phases, shows) &&
           can_be_passed_by(program, link);
  };
  std::vector<bool> unplaced(program.links.size());
  for (size_t link = 0; link < unplaced.size(); ++link) unplaced[link] = on_call(link);
  const std::vector<bool> called = unplaced;
  const bool states_limits =
      std::ranges::any_of(program.phases, [](const ProgramPhase& line) { return line.min_s < line.max_s; });
  bool plain = true;
  for (Phase& phase : junction.phases) {
    const std::vector<size_t> crossings = crossings_of(junction, phase);
    if (crossings.empty()) continue;
    phase.walk = {states_limits ? phase.min_green_s : std::min(phase.own_green_s, kLongestWalkS), 0,
                  std::ranges::any_of(crossings, [&](size_t link) { return called[link]; })};
    for (const size_t link : crossings) unplaced[link] = false;
    if (phase.walk->on_call)
      plain &= is_only_for_a_call(junction, phase) && is_chosen_last(program, junction, phase);
  }
  if (!plain || std::ranges::count(unplaced, true) > 0)
    throw Uncontrollable("its program shows a walk only on call, and not as one stage between the vehicles'");
}

}  // namespace greenveil

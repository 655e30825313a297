#include "greenveil/signal/nema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/yellows.hpp"

namespace greenveil {
namespace {

constexpr size_t kRings = 2;

std::vector<std::string> listed(const Program& program, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    const auto found = program.parameters.find(key);
    if (found != program.parameters.end() && !found->second.empty()) return split(found->second, ",");
  }
  throw Uncontrollable(fmt::format("its NEMA program has no '{}' parameter", *keys.begin()));
}

Phase phase_from(const Program& program, const ProgramPhase& line, double yellow_s) {
  std::string yellow = line.state;
  std::string red = line.state;
  for (size_t link = 0; link < red.size(); ++link) {
    const auto green_in = [&](const ProgramPhase& other) { return is_green(other.state[link]); };
    if (!green_in(line) || std::ranges::all_of(program.phases, green_in)) continue;
    const bool turns_on_red = std::ranges::any_of(
        program.phases, [&](const ProgramPhase& other) { return other.state[link] == 's'; });
    red[link] = turns_on_red ? 's' : 'r';
    yellow[link] = program.links[link].crossing ? 'r' : 'y';
  }
  // The program's greens follow its detectors, so it has no fixed plan: take one a third of the way up.
  const double min_s = std::max(1.0, line.min_s);
  Phase phase{line.name,           line.state, min_s, line.max_s, min_s + (line.max_s - min_s) / 3,
              {{yellow, yellow_s}}};
  if (line.red_s > 0) phase.change.push_back({red, line.red_s});
  return phase;
}

}  // namespace

Junction read_nema(const Program& program, std::optional<double> yellow_s) {
  const std::vector<std::string> first_ends = listed(program, {"barrier2Phases", "coordinatePhases"});
  const std::vector<std::string> second_ends = listed(program, {"barrierPhases"});
  if (first_ends.size() != kRings || second_ends.size() != kRings) {
    throw Uncontrollable("its NEMA barriers do not name one phase for each ring");
  }

  Junction junction{program.id, program.links};
  junction.groups.assign(2, Group{std::vector<std::vector<size_t>>(kRings)});
  std::set<std::string> placed;
  for (size_t ring = 0; ring < kRings; ++ring) {
    std::vector<std::string> order = listed(program, {ring == 0 ? "ring1" : "ring2"});
    const auto last = std::find(order.rbegin(), order.rend(), second_ends[ring]);
    if (last == order.rend() || std::ranges::count(order, first_ends[ring]) == 0) {
      throw Uncontrollable("its NEMA barriers name a phase that is not in the ring");
    }
    std::rotate(order.begin(), last.base(), order.end());
    size_t group = 0;
    for (const std::string& name : order) {
      const auto line = std::ranges::find(program.phases, name, &ProgramPhase::name);
      // A phase listed in both rings is timed by the first.
      if (line != program.phases.end() && placed.insert(name).second) {
        const double shown_s = line->yellow_s > 0 ? line->yellow_s : default_yellow_s(program.links);
        if (line->yellow_s <= 0)
          junction.notes.push_back(fmt::format("phase {} has no yellow: one is inserted", name));
        junction.groups[group].rings[ring].push_back(junction.phases.size());
        junction.phases.push_back(phase_from(program, *line, yellow_s.value_or(shown_s)));
      }
      if (name == first_ends[ring]) group = 1;
    }
  }
  for (const Group& group : junction.groups) {
    if (group.rings[0].empty() && group.rings[1].empty()) {
      throw Uncontrollable("its NEMA program has phases on only one side of the barrier");
    }
  }
  return junction;
}

}  // namespace greenveil

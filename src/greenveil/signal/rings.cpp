#include "greenveil/signal/rings.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/program.hpp"

namespace greenveil {
namespace {

constexpr std::string_view kParameterVersion = "1";
/// Written only where a phase has a walk, whose three words follow the phase's own.
constexpr std::string_view kParameterWithWalksVersion = "2";
constexpr size_t kPhaseWords = 10;
constexpr size_t kWalkWords = 3;

std::vector<Group> groups_of(const std::vector<RingPhase>& phases) {
  std::set<int> rings;
  for (const RingPhase& phase : phases) rings.insert(phase.ring);
  std::map<int, Group> by_barrier;
  for (size_t index = 0; index < phases.size(); ++index) {
    Group& group = by_barrier[phases[index].barrier];
    group.rings.resize(rings.size());
    group.rings[std::distance(rings.begin(), rings.find(phases[index].ring))].push_back(index);
  }
  std::vector<Group> groups;
  for (const auto& [barrier, group] : by_barrier) {
    if (rings.size() > 1) {
      groups.push_back(group);
      continue;
    }
    for (const size_t phase : group.rings.front()) groups.push_back({{{phase}}});
  }
  return groups;
}

Change change_after(const RingPhase& phase, const std::string& next, const Junction& junction) {
  const std::string& rest = junction.rest_state;
  Change change = {{phase.state, phase.yellow_s}, {phase.state, phase.red_clearance_s}};
  for (size_t link = 0; link < rest.size(); ++link) {
    const bool crossing = junction.links[link].crossing;
    if (!crossing && green_rank(phase.state[link]) <= green_rank(next[link])) continue;
    change[0].state[link] = crossing ? 'r' : 'y';
    change[1].state[link] = rest[link];
  }
  if (phase.red_clearance_s <= 0) change.pop_back();
  return change;
}

RingPhase ring_phase_from(const std::string& line, size_t links, bool may_walk) {
  const std::vector<std::string> words = split(line, " ");
  const bool walks = may_walk && words.size() == kPhaseWords + kWalkWords;
  if ((words.size() != kPhaseWords && !walks) || words[3].size() != links ||
      words[3].find_first_not_of("Ggrs") != std::string::npos)
    reject("'{}' is not a phase of {} links", line, links);
  const auto whole = [&](size_t word, const char* name, uint64_t most) {
    return static_cast<int>(count_in_range(name, words[word], 1, most));
  };
  const auto seconds = [&](size_t word, double least) {
    return number_in_range("a time", words[word], least, 3600);
  };
  return {whole(0, "a number", 255),
          whole(1, "a barrier", 255),
          whole(2, "a ring", 2),
          words[3],
          seconds(4, 1),
          seconds(5, 1),
          seconds(6, 1),
          seconds(7, 1),
          seconds(8, 0),
          words[9] != "0",
          walks ? std::optional(Walk{seconds(10, 0), seconds(11, 0), words[12] != "0"}) : std::nullopt};
}

}  // namespace

Junction junction_of_rings(std::string id, std::vector<Link> links, const std::vector<RingPhase>& phases) {
  Junction junction{std::move(id), std::move(links), std::vector<Phase>(phases.size()), groups_of(phases)};
  junction.rest_state.assign(junction.links.size(), 'r');
  for (const RingPhase& phase : phases) {
    for (size_t link = 0; link < phase.state.size(); ++link) {
      if (phase.state[link] == 's') junction.rest_state[link] = 's';
    }
  }
  for (size_t group = 0; group < junction.groups.size(); ++group) {
    const Group& following = junction.groups[(group + 1) % junction.groups.size()];
    const std::string& past_barrier =
        junction.ring_count() == 1 ? phases[following.rings[0][0]].state : junction.rest_state;
    for (const std::vector<size_t>& ring : junction.groups[group].rings) {
      for (size_t place = 0; place < ring.size(); ++place) {
        const RingPhase& phase = phases[ring[place]];
        const std::string& next = place + 1 < ring.size() ? phases[ring[place + 1]].state : past_barrier;
        junction.phases[ring[place]] = {std::to_string(phase.number),
                                        phase.state,
                                        phase.min_green_s,
                                        phase.max_green_s,
                                        phase.own_green_s,
                                        change_after(phase, next, junction),
                                        phase.always_served,
                                        phase.walk};
      }
    }
  }
  return junction;
}

std::string to_parameter(const std::vector<RingPhase>& phases) {
  const bool walks =
      std::ranges::any_of(phases, [](const RingPhase& phase) { return phase.walk.has_value(); });
  std::string text(walks ? kParameterWithWalksVersion : kParameterVersion);
  for (const RingPhase& phase : phases) {
    text += fmt::format("; {} {} {} {} {:g} {:g} {:g} {:g} {:g} {:d}", phase.number, phase.barrier,
                        phase.ring, phase.state, phase.min_green_s, phase.max_green_s, phase.own_green_s,
                        phase.yellow_s, phase.red_clearance_s, phase.always_served);
    if (phase.walk)
      text +=
          fmt::format(" {:g} {:g} {:d}", phase.walk->walk_s, phase.walk->clearance_s, phase.walk->on_call);
  }
  return text;
}

std::vector<RingPhase> ring_phases_from(const std::string& text, size_t links) {
  try {
    const std::vector<std::string> lines = split(text, ";");
    if (lines.empty() || (lines.front() != kParameterVersion && lines.front() != kParameterWithWalksVersion))
      reject("it is not of version {} or {}", kParameterVersion, kParameterWithWalksVersion);
    std::vector<RingPhase> phases;
    for (size_t line = 1; line < lines.size(); ++line)
      phases.push_back(ring_phase_from(lines[line], links, lines.front() == kParameterWithWalksVersion));
    if (groups_of(phases).size() < 2) reject("it has no two phases with a barrier between them");
    return phases;
  } catch (const InputError& error) {
    throw Uncontrollable(fmt::format("its parameter {} cannot be read: {}", kRingsParameter, error.what()));
  }
}

}  // namespace greenveil

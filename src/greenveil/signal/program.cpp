#include "greenveil/signal/program.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/nema.hpp"
#include "greenveil/signal/program_walks.hpp"
#include "greenveil/signal/ring_split.hpp"
#include "greenveil/signal/rings.hpp"
#include "greenveil/signal/stages.hpp"

namespace greenveil {
namespace {

void check_states(const Program& program) {
  if (program.phases.empty()) throw Uncontrollable("its program has no phases");
  bool dark = true;
  for (const ProgramPhase& phase : program.phases) {
    if (phase.state.size() != program.links.size() ||
        phase.state.find_first_not_of("GgyYrsuOo") != std::string::npos) {
      throw Uncontrollable(fmt::format("the state '{}' does not fit its links", phase.state));
    }
    dark = dark && phase.state.find_first_not_of("Oo") == std::string::npos;
  }
  if (dark) throw Uncontrollable("it is switched off");
}

/// The weakest aspect of each link that is never plain red, and red for the others.
std::string rest_state_of(const Junction& junction) {
  std::string rest(junction.links.size(), 'r');
  for (size_t link = 0; link < rest.size(); ++link) {
    std::string shown;
    for (const Phase& phase : junction.phases) {
      shown += phase.state[link];
      for (const Step& step : phase.change) shown += step.state[link];
    }
    if (std::ranges::all_of(shown, is_green)) {
      rest[link] = *std::ranges::min_element(shown, {}, green_rank);
    } else if (shown.find('r') == std::string::npos && shown.find('s') != std::string::npos) {
      rest[link] = 's';
    }
  }
  return rest;
}

bool serves_a_crossing(const Junction& junction, const Phase& phase) {
  for (size_t link = 0; link < junction.links.size(); ++link) {
    if (junction.links[link].crossing && is_green(phase.state[link])) return true;
  }
  return false;
}

void lengthen_red_clearance(Change& change, double red_s) {
  const double missing_s = red_s - red_clearance_s(change);
  const auto yellow = std::find_if(change.rbegin(), change.rend(), [](const Step& step) {
    return std::ranges::any_of(step.state, is_yellow);
  });
  if (missing_s <= 0 || yellow == change.rend()) return;
  std::string red = yellow->state;
  std::ranges::replace_if(red, is_yellow, 'r');
  change.insert(yellow.base(), {red, missing_s});
}

Junction finished(Junction junction, const Program& program, const TimingOverrides& overrides) {
  junction.joined = program.joined;
  junction.has_own_rules = program.has_rules;
  validate(overrides);
  for (Phase& phase : junction.phases) {
    // Time to walk is not the vehicles' to give away.
    const double floor_s = serves_a_crossing(junction, phase) ? phase.min_green_s : 0;
    if (overrides.min_green_s) phase.min_green_s = std::max(floor_s, *overrides.min_green_s);
    if (overrides.max_green_s && *overrides.max_green_s < phase.min_green_s) {
      reject(
          "limits cannot all hold: max-green {} is below the minimum green of {} s of signal '{}', phase {}",
          *overrides.max_green_s, phase.min_green_s, junction.id, phase.name);
    }
    phase.max_green_s = std::max(phase.min_green_s, overrides.max_green_s.value_or(phase.max_green_s));
    if (overrides.red_clearance_s) lengthen_red_clearance(phase.change, *overrides.red_clearance_s);
    phase.own_green_s = std::clamp(phase.own_green_s, phase.min_green_s, phase.max_green_s);
  }
  junction.rest_state = rest_state_of(junction);
  if (!program.nema && !program.parameters.contains(kRingsParameter)) read_walks(program, junction);
  return junction;
}

}  // namespace

void validate(const TimingOverrides& overrides) {
  if (overrides.min_green_s && overrides.max_green_s && *overrides.min_green_s > *overrides.max_green_s) {
    reject("limits cannot all hold: min-green {} is above max-green {}", *overrides.min_green_s,
           *overrides.max_green_s);
  }
}

Junction single_ring_from(const Program& program, const TimingOverrides& overrides) {
  check_states(program);
  return finished(read_stages(program, overrides.yellow_s), program, overrides);
}

Junction junction_from(const Program& program, const TimingOverrides& overrides) {
  if (program.parameters.contains(kRingsParameter)) {
    std::vector<RingPhase> phases =
        ring_phases_from(program.parameters.at(kRingsParameter), program.links.size());
    for (RingPhase& phase : phases) phase.yellow_s = overrides.yellow_s.value_or(phase.yellow_s);
    Junction junction = junction_of_rings(program.id, program.links, phases);
    junction.own_offset_s = program.offset_s;
    return finished(std::move(junction), program, overrides);
  }
  if (!program.nema) {
    const Junction stages = single_ring_from(program, overrides);
    // The stages of joined junctions carry traffic from one stop line through the next, so they stay whole.
    return program.joined ? stages : split_into_rings(stages);
  }
  check_states(program);
  return finished(read_nema(program, overrides.yellow_s), program, overrides);
}

}  // namespace greenveil

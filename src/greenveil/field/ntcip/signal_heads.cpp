#include "greenveil/field/ntcip/signal_heads.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

std::string inferred_state(const CabinetStatus& status, const Site& site, const Junction& junction) {
  std::string state = junction.rest_state;
  for (size_t index = 0; index < site.phases.size(); ++index) {
    const PhaseTiming& phase = site.phases[index];
    const PhaseMask bit = bit_of(phase.number);
    if (((status.greens | status.yellows | status.ons) & bit) == 0) continue;
    // A link stays green into the next phase of its ring, as an overlap does.
    const std::string* following = &junction.rest_state;
    for (size_t other = 0; other < site.phases.size(); ++other) {
      const PhaseTiming& next = site.phases[other];
      const bool joins_on = junction.ring_count() == 1 || (next.barrier == phase.barrier && other > index);
      if ((status.nexts & bit_of(next.number)) != 0 && next.ring == phase.ring && joins_on)
        following = &junction.phases[other].state;
    }
    std::string shown = junction.phases[index].state;
    for (size_t link = 0; link < shown.size() && (status.greens & bit) == 0; ++link) {
      if (green_rank(shown[link]) > green_rank((*following)[link]))
        shown[link] = (status.yellows & bit) != 0 ? 'y' : 'r';
    }
    overlay(state, shown);
  }
  return state;
}

/// An overlap may stay green across a barrier, or outlast its parents, which their status does not show.
void show_overlaps(const CabinetStatus& status, const Site& site, const Junction& junction,
                   std::string& state) {
  if (std::ranges::count(status.overlap_parents, 0) == kMaxOverlaps) return;
  const std::vector<SiteLink> links = links_of(site);
  for (size_t link = 0; link < links.size(); ++link) {
    const Movement& movement = site.movements[links[link].movement];
    const std::optional<int> overlap = overlap_of(movement, status);
    if (!overlap) continue;
    const OverlapMask bit = OverlapMask{1} << (*overlap - 1);
    if ((status.overlap_yellows & bit) != 0) {
      state[link] = 'y';
    } else if ((status.overlap_greens & bit) == 0) {
      if (movement.permitted_phases.empty() && !is_red(state[link])) state[link] = junction.rest_state[link];
    } else if (!is_green(state[link])) {
      // Between its parents, it may meet traffic that is still clearing.
      state[link] = 'g';
    }
  }
}

void show_walks(const CabinetStatus& status, const Site& site, const Junction& junction, std::string& state) {
  for (size_t link = state.size(); link-- > 0 && junction.links[link].crossing;) {
    state[link] = 'r';
    for (size_t phase = 0; phase < site.phases.size(); ++phase) {
      if (is_green(junction.phases[phase].state[link]) &&
          (status.walks & bit_of(site.phases[phase].number)) != 0)
        state[link] = 'G';
    }
  }
}

}  // namespace

std::optional<int> overlap_of(const Movement& movement, const CabinetStatus& status) {
  if (movement.phases.size() < 2) return std::nullopt;
  PhaseMask phases = 0;
  for (const int phase : movement.phases) phases |= bit_of(phase);
  for (int overlap = 1; overlap <= kMaxOverlaps; ++overlap) {
    if (status.overlap_parents[overlap - 1] == phases) return overlap;
  }
  return std::nullopt;
}

std::string state_under(const CabinetStatus& status, const Site& site, const Junction& junction) {
  std::string state = inferred_state(status, site, junction);
  show_overlaps(status, site, junction, state);
  show_walks(status, site, junction, state);
  return state;
}

}  // namespace greenveil

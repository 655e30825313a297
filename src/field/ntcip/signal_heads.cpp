#include "greenveil/field/ntcip/signal_heads.hpp"

#include "greenveil/signal/aspect.hpp"

namespace greenveil {

std::string state_under(const CabinetStatus& status, const Site& site, const Junction& junction) {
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

}  // namespace greenveil

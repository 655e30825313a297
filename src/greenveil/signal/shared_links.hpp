#pragma once

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// Whether both phases give green to some link that is not always green.
[[nodiscard]] inline bool share_a_link(const Junction& junction, size_t first, size_t second) {
  for (size_t link = 0; link < junction.links.size(); ++link) {
    if (is_green(junction.phases[first].state[link]) && is_green(junction.phases[second].state[link]) &&
        !is_green(junction.rest_state[link])) {
      return true;
    }
  }
  return false;
}

}  // namespace greenveil

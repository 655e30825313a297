#pragma once

#include <libsumo/Lane.h>

namespace greenveil {

/// Whether it is a crossing or a walking area.
[[nodiscard]] inline bool is_on_foot_inside(const std::string& lane) {
  return lane.starts_with(':') && libsumo::Lane::getAllowed(lane) == std::vector<std::string>{"pedestrian"};
}

}  // namespace greenveil

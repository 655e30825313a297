#pragma once

#include <string>

#include "greenveil/base/error.hpp"

namespace greenveil {

/// SUMO fails to load or step on what the scenario's files say, often with the cause only in its log.
template <typename Call>
void blaming_the_scenario(const std::string& scenario, Call call) {
  try {
    call();
  } catch (const std::exception& error) {
    reject("{}: SUMO stopped: {}", scenario, error.what());
  }
}

}  // namespace greenveil

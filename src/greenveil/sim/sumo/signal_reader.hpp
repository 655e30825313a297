#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/program.hpp"

namespace greenveil {

struct LeftAlone {
  std::string id;
  std::string reason;
};

struct NetworkSignals {
  std::vector<Program> programs;  ///< The running program of every road signal.
  std::vector<LeftAlone> others;
};

/// Reads the simulation that is loaded.
[[nodiscard]] NetworkSignals read_signals(double zone_m);

}  // namespace greenveil

#pragma once

#include <filesystem>

#include "greenveil/retiming/present_signal.hpp"
#include "greenveil/sim/survey/loaded_signals.hpp"

namespace greenveil {

/// A scenario's signals and their present plans. Nothing in it comes from the demand.
struct PresentNetwork {
  std::vector<PresentSignal> signals;
  // What they were read from, in the same order: one or the other.
  std::vector<Site> sites;
  std::vector<LoadedSignal> loaded;
};

/// Any SUMO that it needs runs in a child process, so call it while the program has one thread. Throws
/// InputError.
[[nodiscard]] PresentNetwork read_present_network(const RunSettings& settings);

/// The same from within such a process, before its simulation starts.
[[nodiscard]] PresentNetwork read_present_network_here(const RunSettings& settings,
                                                       const std::filesystem::path& scratch);

}  // namespace greenveil

#pragma once

#include <functional>
#include <vector>

#include "greenveil/base/stop_signals.hpp"
#include "greenveil/sim/child_run.hpp"

namespace greenveil {

/// Is given the share of the work that is done.
using Progress = std::function<void(double)>;

/// Throws InputError for bad settings or a scenario that is not there.
void check_runnable(const RunSettings& settings);

/// Runs `jobs` simulations at a time, and passes each outcome to `finished` with its place in `runs`.
/// It forks, so call it while the program has one thread. Throws Interrupted on SIGINT or SIGTERM.
void run_all(const std::vector<RunSettings>& runs, size_t jobs,
             const std::function<void(size_t, const RunOutcome&)>& finished, const Progress& progress = {},
             const ChildJob& job = {});

struct RunRecord {
  Json summary;
  Json trace;
};

/// One run. Throws InputError or std::runtime_error if it fails.
[[nodiscard]] RunRecord run(const RunSettings& settings, const Progress& progress = {},
                            const ChildJob& job = {});

}  // namespace greenveil

#pragma once

#include <functional>
#include <vector>

#include "greenveil/sim/child_run.hpp"

namespace greenveil {

/// SIGINT or SIGTERM arrived. Every simulation has been stopped and cleared away.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// Is given the share of the work that is done.
using Progress = std::function<void(double)>;

/// Throws InputError for bad settings or a scenario that is not there.
void check_runnable(const RunSettings& settings);

/// Runs `jobs` simulations at a time, and passes each outcome to `finished` with its place in `runs`.
/// It forks, so call it while the program has one thread.
void run_all(const std::vector<RunSettings>& runs, size_t jobs,
             const std::function<void(size_t, const RunOutcome&)>& finished, const Progress& progress = {});

/// The summary. Throws InputError or std::runtime_error if the run failed.
[[nodiscard]] Json summary_of(const RunOutcome& outcome);

/// One run, and its summary_of.
[[nodiscard]] Json run(const RunSettings& settings, const Progress& progress = {});

}  // namespace greenveil

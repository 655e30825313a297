#include "greenveil/sim/run.hpp"

#include <poll.h>

#include <cstdlib>
#include <map>

#include "greenveil/base/error.hpp"
#include "greenveil/sim/reference_junction.hpp"

namespace greenveil {

void check_runnable(const RunSettings& settings) {
  validate(settings);
  std::error_code ignored;
  if (!is_built_in(settings.scenario) && !std::filesystem::exists(settings.scenario, ignored)) {
    reject("{}: no such file, and not one of the built-in high, low and unbalanced", settings.scenario);
  }
  if (settings.gui && std::getenv("DISPLAY") == nullptr)
    reject("--gui needs a display, but DISPLAY is not set");
}

void run_all(const std::vector<RunSettings>& runs, size_t jobs,
             const std::function<void(size_t, const RunOutcome&)>& finished, const Progress& progress,
             const ChildJob& job) {
  for (const RunSettings& settings : runs) check_runnable(settings);
  const StopSignals stops;
  std::map<size_t, ChildRun> running;
  for (size_t started = 0; started < runs.size() || !running.empty();) {
    for (; started < runs.size() && running.size() < std::max<size_t>(1, jobs); ++started) {
      running.try_emplace(started, runs[started], job);
    }
    std::vector<pollfd> watched = {{stops.descriptor(), POLLIN, 0}};
    for (const auto& entry : running) watched.push_back({entry.second.descriptor(), POLLIN, 0});
    ::poll(watched.data(), watched.size(), -1);
    if (watched.front().revents != 0 && stops.received()) throw Interrupted();

    double partly_done = 0;
    auto child = running.begin();
    for (size_t slot = 1; slot < watched.size(); ++slot) {
      const std::optional<RunOutcome> outcome =
          watched[slot].revents != 0 ? child->second.poll() : std::nullopt;
      if (outcome) finished(child->first, *outcome);
      partly_done += outcome ? 0 : child->second.progress();
      child = outcome ? running.erase(child) : std::next(child);
    }
    if (progress)
      progress((static_cast<double>(started - running.size()) + partly_done) /
               static_cast<double>(runs.size()));
  }
}

RunRecord run(const RunSettings& settings, const Progress& progress, const ChildJob& job) {
  RunOutcome outcome;
  run_all(
      {settings}, 1, [&](size_t, const RunOutcome& ended) { outcome = ended; }, progress, job);
  return {summary_of(outcome), std::move(outcome.trace)};
}

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <functional>

#include "greenveil/base/json.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

constexpr int kSummaryFormatVersion = 1;
constexpr const char* kTripFileName = "tripinfo.xml";
constexpr const char* kScenarioFolder = "scenario";

/// Looks on at a run, through libsumo.
class Watcher {
 public:
  virtual ~Watcher() = default;
  virtual void start() = 0;
  /// Called after every step.
  virtual void step(double now_s) = 0;
};

/// Runs SUMO in this process, which it may abort: use run_all instead. Leaves the trip file and any scenario
/// that it built in `scratch`, and returns {"summary", "trace"}. `progress` is given the share done.
[[nodiscard]] Json simulate(const RunSettings& settings, const std::filesystem::path& scratch,
                            const std::function<void(double)>& progress);
[[nodiscard]] Json simulate(const RunSettings& settings, const std::filesystem::path& scratch,
                            const std::function<void(double)>& progress, Watcher* watcher);

}  // namespace greenveil

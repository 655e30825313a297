#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"
#include "greenveil/signal/program.hpp"
#include "greenveil/signal/safety_rules.hpp"

namespace greenveil {

/// What a run records beyond its summary.
enum class Trace {
  kNone,
  kForReport,
  kEveryRound,  ///< Also the true and released sums of every round of the paper's mechanism.
};

/// The loops that a controller may read.
enum class Detectors {
  kOwn,       ///< Those of the network's own actuated program, if it has one.
  kStopLine,  ///< One at the end of every entry lane.
  kNone,
};

enum class Conditions {
  kIdeal,
  kField,  ///< What a real on-board unit knows, and a real radio loses.
};

struct RunSettings {
  std::string scenario;
  std::string controller = "predictive";
  double penetration = 0.5;
  uint64_t seed = 1;
  std::optional<Mechanism> mechanism;  ///< Unset: the controller's default.
  bool skip_crypto = false;
  std::optional<double> trip_epsilon;
  Tolerance tolerance;
  double loss = 0;
  double zone_m = 500;
  double max_gap_s = 3;
  double max_wait_s = kDefaultMaxWaitS;
  TimingOverrides timing;
  ControlSettings control;
  std::vector<std::string> sumo_arguments;

  // These change where a run is shown, not what it finds.
  std::optional<std::filesystem::path> out;
  bool gui = false;
  bool verbose = false;
  bool keep_sumo_outputs =
      true;  ///< Those that the scenario asks for. Runs side by side would overwrite each other's.
  Trace trace = Trace::kNone;
  std::optional<std::filesystem::path> decisions;  ///< Each with its reason, as lines of JSON.

  // These do change it. They come last so that programs which list the fields in order still build.
  Detectors detectors = Detectors::kOwn;
  Conditions conditions = Conditions::kIdeal;
  std::optional<std::filesystem::path> survey =
      {};                ///< A controller starts from its findings, and its retimed plans.
  bool priority = true;  ///< Public vehicles ask for it.
  std::vector<std::string> leave_alone = {};  ///< Signals that keep their own programs.
};

/// A value of RunSettings, as flags and summaries name it.
struct Setting {
  std::string name;
  std::string section;
  std::string help;
  std::function<void(RunSettings&, const std::string&)> set;  ///< Throws InputError on a bad value.
  std::function<Json(const RunSettings&)> get;
};

[[nodiscard]] const std::vector<Setting>& all_settings();
[[nodiscard]] std::vector<std::string> controller_names();

/// None for the baselines, which ask vehicles nothing.
[[nodiscard]] std::optional<Mechanism> mechanism_of(const RunSettings& settings);

/// Throws InputError if a value is out of range or two cannot both hold.
void validate(const RunSettings& settings);

/// With the settings that its controller ignores put back to their defaults.
[[nodiscard]] RunSettings without_idle_settings(RunSettings settings);

/// Everything that decides the result, by name with underscores.
[[nodiscard]] Json to_json(const RunSettings& settings);

}  // namespace greenveil

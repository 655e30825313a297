#include "greenveil/sim/sumo/command.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/sim/sumo/adapted_files.hpp"
#include "greenveil/sim/sumo/file_names.hpp"
#include "greenveil/sim/sumo/options.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr const char* kTripShare = "device.tripinfo.probability";
constexpr const char* kTripQuota = "device.tripinfo.deterministic";

SumoOptions options_of_scenario(const fs::path& configuration, const std::vector<std::string>& arguments) {
  SumoOptions options(configuration, arguments);
  if (options.files("net-file").empty())
    reject("{}: not a SUMO configuration: it names no net-file", configuration.string());
  return options;
}

void add_unless_given(const SumoOptions& options, const std::string& name, const std::string& value,
                      SumoCommand& command) {
  if (!options.is_given(name)) command.words.insert(command.words.end(), {"--" + name, value});
}

/// Names the input files outright, so that libsumo's getOption gives names that can be opened as they are.
/// Returns whether any of them keeps vehicles out of the trip file.
bool add_input_files(const SumoOptions& options, const fs::path& scratch, SumoCommand& command) {
  const std::vector<std::string> names = {"net-file", "additional-files", "route-files"};
  std::vector<fs::path> all;
  for (const std::string& name : names) std::ranges::copy(options.files(name), std::back_inserter(all));
  AdaptedFiles adapted(all, scratch);
  for (const std::string& name : names) {
    std::vector<std::string> files;
    for (const fs::path& file : options.files(name)) {
      const std::string loaded = adapted.file_for(file);
      files.push_back(loaded.starts_with('~') || loaded.starts_with('-') ? "./" + loaded : loaded);
    }
    if (options.has(name)) command.words.insert(command.words.end(), {"--" + name, join(files, ",")});
  }
  std::ranges::copy(adapted.notes(), std::back_inserter(command.notes));
  return adapted.thins_trips();
}

/// Returns whether the options would have left trips out. SUMO goes on drawing the random numbers that it
/// would have drawn, so the same vehicles get its other devices.
bool record_every_trip(const SumoOptions& options, SumoCommand& command) {
  const double share = parse_number(options.value(kTripShare)).value_or(-1);
  if (share < 0 && !options.has("device.tripinfo.explicit") && !options.has(kTripQuota)) return false;
  command.words.insert(command.words.end(), {fmt::format("--{}", kTripShare), "1"});
  if (share < 0) add_unless_given(options, kTripQuota, "true", command);
  return share < 1;
}

void add_seed(const SumoOptions& options, uint64_t seed, SumoCommand& command) {
  add_unless_given(options, "seed", std::to_string(seed), command);
  add_unless_given(options, "random", "false", command);
  if (options.is_given("seed") || options.is_given("random")) return;
  if (is_switched_on(options.value("random"))) {
    command.notes.push_back(
        fmt::format("the configuration asks for a random seed; --seed {} repeats this run", seed));
  } else if (options.has("seed") && options.value("seed") != std::to_string(seed)) {
    command.notes.push_back(
        fmt::format("seed {} replaces the configuration's {}", seed, options.value("seed")));
  }
}

void direct_outputs(const SumoOptions& options, bool keep, const fs::path& trip_file, SumoCommand& command) {
  if (!keep && !options.is_given("output-prefix")) {
    // SUMO puts the prefix between a file's folder and its name, so climbing to the root leads them all to
    // scratch.
    constexpr int kDeepestFolder = 64;
    for (int level = 0; level < kDeepestFolder; ++level) command.output_prefix += "../";
    command.output_prefix += trip_file.parent_path().relative_path().string() + "/";
    add_unless_given(options, "output-prefix", command.output_prefix, command);
    return;
  }
  command.output_prefix = options.value("output-prefix");
  const std::vector<fs::path> wanted = options.files("tripinfo-output");
  if (!wanted.empty() && !names_no_file(wanted.front().string())) command.user_trip_file = wanted.front();
}

}  // namespace

std::vector<fs::path> input_files(const std::optional<fs::path>& configuration,
                                  const std::vector<std::string>& arguments) {
  std::vector<fs::path> files;
  if (configuration) files.push_back(*configuration);
  try {
    const SumoOptions options(configuration, arguments);
    for (const std::string& name : options.names()) {
      const bool names_files = name.ends_with("-file") || name.ends_with("-files") || name == "load-state" ||
                               name.ends_with("distances");
      if (names_files && name.find("log") == std::string::npos && !name.starts_with("output"))
        std::ranges::copy(options.files(name), std::back_inserter(files));
    }
  } catch (const InputError&) {
    // The run itself will say what is wrong with it.
    return files;
  }
  return files;
}

std::string input_variables(const std::optional<fs::path>& configuration,
                            const std::vector<std::string>& arguments) {
  try {
    return SumoOptions(configuration, arguments).environment();
  } catch (const InputError&) {
    return "";
  }
}

NetworkFiles network_files(const fs::path& configuration, const std::vector<std::string>& arguments) {
  const SumoOptions options = options_of_scenario(configuration, arguments);
  return {options.files("net-file").front(), options.files("additional-files"),
          options.has("begin") ? options.value("begin") : "0"};
}

SumoCommand sumo_command(const fs::path& configuration, const RunSettings& settings,
                         const fs::path& trip_file) {
  const SumoOptions options = options_of_scenario(configuration, settings.sumo_arguments);
  const std::vector<std::string> passed_on = options.arguments_without(
      {"net-file", "additional-files", "route-files", "tripinfo-output", kTripShare});
  SumoCommand command{
      {settings.gui ? "sumo-gui" : "sumo", "-c", configuration, "--tripinfo-output", trip_file}};
  const bool thinned_in_files = add_input_files(options, trip_file.parent_path() / "adapted", command);
  if (record_every_trip(options, command) || thinned_in_files)
    command.notes.emplace_back("the scenario records only some trips; this run records and counts them all");
  add_seed(options, settings.seed, command);
  for (const char* name :
       {"tripinfo-output.write-unfinished", "tripinfo-output.write-undeparted", "no-step-log"}) {
    add_unless_given(options, name, "true", command);
  }
  // Validation looks for schemas under SUMO_HOME, and failing that on the web.
  for (const char* name : {"xml-validation", "xml-validation.net", "xml-validation.routes"})
    add_unless_given(options, name, "never", command);
  if (settings.gui) {
    add_unless_given(options, "start", "true", command);
    add_unless_given(options, "quit-on-end", "true", command);
    if (!options.has("delay")) add_unless_given(options, "delay", "50", command);
  }
  direct_outputs(options, settings.keep_sumo_outputs, trip_file, command);
  command.words.insert(command.words.end(), passed_on.begin(), passed_on.end());
  // With its GUI, libsumo 1.15 writes one pointer past its copy of the words. An even count leaves padding
  // there.
  if (settings.gui && command.words.size() % 2 == 1) {
    command.words[1] = "--configuration-file=" + configuration.string();
    command.words.erase(command.words.begin() + 2);
  }
  return command;
}

}  // namespace greenveil

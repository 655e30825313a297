#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// How to start SUMO so that both the user's options and the run's own take effect.
struct SumoCommand {
  std::vector<std::string> words;
  std::optional<std::filesystem::path> user_trip_file;  ///< SUMO writes only one; this one is owed a copy.
  std::string output_prefix;
  std::vector<std::string> notes;  ///< What it changes of the scenario.
};

constexpr size_t kMaxNetworkBytes = size_t{4} << 30;

/// The configuration, if there is one, and the files that it or the arguments give SUMO to read.
[[nodiscard]] std::vector<std::filesystem::path> input_files(
    const std::optional<std::filesystem::path>& configuration, const std::vector<std::string>& arguments);

/// The variables of the environment that they use, with their values.
[[nodiscard]] std::string input_variables(const std::optional<std::filesystem::path>& configuration,
                                          const std::vector<std::string>& arguments);

/// What SUMO would load of a scenario, but for its routes.
struct NetworkFiles {
  std::filesystem::path network;
  std::vector<std::filesystem::path> additional;
  std::string begin;
};

/// Throws InputError if the configuration cannot be read.
[[nodiscard]] NetworkFiles network_files(const std::filesystem::path& configuration,
                                         const std::vector<std::string>& arguments);

/// Any copies of input files that it needs go beside `trip_file`. Throws InputError if the configuration
/// cannot be read.
[[nodiscard]] SumoCommand sumo_command(const std::filesystem::path& configuration,
                                       const RunSettings& settings, const std::filesystem::path& trip_file);

}  // namespace greenveil

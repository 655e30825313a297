#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "greenveil/sim/settings.hpp"

namespace greenveil {

constexpr size_t kMaxStudyRuns = 100000;

/// Every combination of some scenarios, values of settings, and seeds.
struct Study {
  std::vector<std::string> scenarios;
  std::map<std::string, std::vector<std::string>> values;  ///< By the name of the setting's flag.
  size_t seeds = 1;                                        ///< Counted from each value of `seed`.
  bool crypto = false;
  std::vector<std::string> sumo_arguments;
};

/// In a fixed order: by scenario, then by each setting in turn, then by seed. Throws InputError.
[[nodiscard]] std::vector<RunSettings> runs_of(const Study& study);

/// Whether it is TOML, and does not describe a junction.
[[nodiscard]] bool is_study_file(const std::filesystem::path& path);

/// Reads a TOML study file. Its scenarios are relative to its folder. Throws InputError naming the line.
[[nodiscard]] Study read_study(const std::filesystem::path& path);

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace greenveil {

/// What a network's files say of its signals, beyond what libsumo gives.
struct PlanFiles {
  /// `tlLogic` elements, by signal and program.
  std::map<std::pair<std::string, std::string>, std::string> programs;
  std::set<std::string> timetabled;  ///< Signals that switch programs by the time of day.

  /// An additional file with the programs, their timetables and their detectors, and no demand.
  std::string additions;
};

/// Route files among the additional ones are not opened. Throws InputError.
[[nodiscard]] PlanFiles read_plan_files(const std::filesystem::path& network,
                                        const std::vector<std::filesystem::path>& additional);

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/sim/run.hpp"

namespace greenveil {

struct RunResult {
  RunSettings settings;
  std::optional<Json> summary;
  std::string error;  ///< Why there is none.
};

/// Runs that are kept in a folder as they finish, each in a file named for all that decides its result. So
/// any number of processes can work on one sweep, and being killed loses only the runs in hand.
class Sweep {
 public:
  /// A share of the work, for one of several processes.
  struct Part {
    size_t index = 0;
    size_t count = 1;
  };

  Sweep(std::vector<RunSettings> runs, const std::filesystem::path& folder);

  /// Distinct simulations that have not yet succeeded.
  [[nodiscard]] size_t missing() const { return missing_runs({0, 1}).size(); }

  /// A run that fails is recorded with its cause, and tried again next time.
  void run_missing(size_t jobs, const Part& part, const Progress& progress) const;

  /// One for each run, in their order.
  [[nodiscard]] std::vector<RunResult> results() const;

 private:
  [[nodiscard]] std::vector<size_t> missing_runs(const Part& part) const;
  [[nodiscard]] std::filesystem::path file_of(size_t run) const;
  [[nodiscard]] RunResult result_of(size_t run) const;

  std::vector<RunSettings> runs_;
  std::vector<std::string> keys_;
  std::filesystem::path folder_;
};

}  // namespace greenveil

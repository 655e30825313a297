#pragma once

#include "greenveil/cli/command_line.hpp"
#include "greenveil/study/slurm.hpp"

namespace greenveil {

[[nodiscard]] size_t usable_cores();

/// Where and how a study's runs are made.
struct Workplace {
  std::filesystem::path out;
  size_t jobs = usable_cores();
  SlurmJob slurm{.tasks = 0};
  std::optional<Sweep::Part> part;

  void add_options(Command& command, const CommandLine& line);

  /// Empty if this process has only a part to do.
  [[nodiscard]] std::vector<RunResult> complete(const std::vector<RunSettings>& runs) const;

  void write_report(const std::string& html) const;
};

/// Throws std::runtime_error, with the first cause.
void fail_if_any_did(const std::vector<RunResult>& results);

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "greenveil/study/sweep.hpp"

namespace greenveil {

struct SlurmJob {
  std::vector<std::string>
      arguments;  ///< Of the command that makes the sweep. Each task repeats it with `--part`.
  size_t tasks = 1;
  std::vector<std::string> sbatch_options;
};

/// Does what the sweep is missing as a job array, and waits for it. Every node must see this program, the
/// working directory and `folder` at the same paths. If interrupted, it cancels the job.
void run_on_slurm(const Sweep& sweep, const SlurmJob& job, const std::filesystem::path& folder,
                  const Progress& progress);

}  // namespace greenveil

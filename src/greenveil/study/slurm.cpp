#include "greenveil/study/slurm.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/base/process.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr double kPollS = 3;
constexpr int kMostFailedPolls = 20;

std::string quoted(const std::string& word) { return "'" + replace_all(word, "'", "'\\''") + "'"; }

std::string script_for(const SlurmJob& job, const fs::path& logs) {
  std::string command = quoted(fs::read_symlink("/proc/self/exe"));
  for (const std::string& word : job.arguments) {
    command += " " + quoted(word);
    if (&word == job.arguments.data())
      command += fmt::format(" --part \"$SLURM_ARRAY_TASK_ID/{}\"", job.tasks);
  }
  return fmt::format("#!/bin/sh\ncd {} || exit 1\nexec {} >{}/\"task-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n",
                     quoted(fs::current_path()), command, quoted(logs));
}

}  // namespace

void run_on_slurm(const Sweep& sweep, const SlurmJob& job, const fs::path& folder, const Progress& progress) {
  const size_t missing = sweep.missing();
  if (missing == 0) return;
  const fs::path logs = fs::absolute(folder / "slurm");
  create_output_directory(logs);
  write_atomically(logs / "task.sh", script_for(job, logs));
  const auto ask = [&](const std::vector<std::string>& command) {
    run_tool(command, logs / "reply.log");
    return split(read_text(logs / "reply.log"), "\n");
  };

  const StopSignals stops;
  std::vector<std::string> sbatch = {"sbatch", "--parsable", "--job-name=greenveil", "--output=/dev/null",
                                     fmt::format("--array=1-{}", job.tasks)};
  sbatch.insert(sbatch.end(), job.sbatch_options.begin(), job.sbatch_options.end());
  sbatch.push_back(logs / "task.sh");
  const std::string id = split(ask(sbatch).back(), ";").front();

  for (int failed_polls = 0; true;) {
    if (stops.received(kPollS)) {
      ask({"scancel", id});
      throw Interrupted();
    }
    try {
      // By id, since the user's options may rename the job or put it in a hidden partition.
      if (std::ranges::count(ask({"squeue", "--noheader", "--jobs=" + id, "--format=%F"}), id) == 0) return;
      failed_polls = 0;
    } catch (const std::runtime_error& failure) {
      // Slurm forgets a job soon after it ends.
      if (std::string_view(failure.what()).find("Invalid job id") != std::string_view::npos) return;
      // A busy controller drops a request now and then.
      if (++failed_polls == kMostFailedPolls) throw;
    }
    progress(1 - static_cast<double>(sweep.missing()) / static_cast<double>(missing));
  }
}

}  // namespace greenveil

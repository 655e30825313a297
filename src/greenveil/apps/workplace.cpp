#include "greenveil/apps/workplace.hpp"

#include <fmt/core.h>
#include <sched.h>

#include <algorithm>

#include "greenveil/base/files.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/study/results_csv.hpp"

namespace greenveil {

size_t usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

void Workplace::add_options(Command& command, const CommandLine& line) {
  slurm.arguments = line.words();
  command.option("jobs", "N", "Runs at a time (default: one for each core)",
                 count_into(jobs, "jobs", 1, 4096));
  command.option("slurm", "N", "Run as a Slurm job array of N tasks, and wait for it",
                 count_into(slurm.tasks, "slurm", 1, 100000));
  command.option("sbatch", "TEXT", "More options for sbatch, as in --sbatch='--time=60 --cpus-per-task=4'",
                 [this](const std::string& text) { slurm.sbatch_options = split(text, " "); });
  command.option("part", "I/N", "Make only the Ith of N shares of the runs, and no report",
                 [this](const std::string& text) {
                   const auto [number, count] = one_of_several("part", text, 100000);
                   part = {number - 1, count};
                 });
}

std::vector<RunResult> Workplace::complete(const std::vector<RunSettings>& runs) const {
  const Sweep sweep(runs, out);
  fmt::print(stderr, "{} runs, {} to simulate\n", runs.size(), sweep.missing());
  ProgressLine line("Sweep");
  const Progress progress = [&](double share) { line.show(share); };
  if (slurm.tasks > 0 && !part) {
    run_on_slurm(sweep, slurm, out, progress);
  } else {
    sweep.run_missing(jobs, part.value_or(Sweep::Part{}), progress);
  }
  if (part) return {};
  std::vector<RunResult> results = sweep.results();
  if (const std::optional<std::filesystem::path> kept = write_results(out, results))
    fmt::print(stderr, "Note: the last results.csv had rows that this sweep has not, and is kept as {}\n",
               kept->string());
  return results;
}

void Workplace::write_report(const std::string& html) const {
  write_atomically(out / "report.html", html);
  fmt::print("Report: {}\n", (out / "report.html").string());
}

void fail_if_any_did(const std::vector<RunResult>& results) {
  const auto failed = [](const RunResult& result) { return !result.summary; };
  const auto first = std::ranges::find_if(results, failed);
  if (first == results.end()) return;
  throw std::runtime_error(fmt::format("{} of {} runs failed; results.csv has each cause. The first: {}",
                                       std::ranges::count_if(results, failed), results.size(), first->error));
}

}  // namespace greenveil

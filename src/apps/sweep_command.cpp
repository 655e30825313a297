#include <fmt/core.h>
#include <sched.h>

#include <algorithm>
#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/study/report/reports.hpp"
#include "greenveil/study/reproduce/reproduce.hpp"
#include "greenveil/study/results_csv.hpp"
#include "greenveil/study/slurm.hpp"

namespace greenveil {
namespace {

size_t usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

/// Where and how a study's runs are made.
struct Workplace {
  std::filesystem::path out;
  size_t jobs = usable_cores();
  SlurmJob slurm{.tasks = 0};
  std::optional<Sweep::Part> part;

  void add_options(Command& command, const CommandLine& line) {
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

  /// Empty if this process has only a part to do.
  [[nodiscard]] std::vector<RunResult> complete(const std::vector<RunSettings>& runs) const {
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

  void write_report(const std::string& html) const {
    write_atomically(out / "report.html", html);
    fmt::print("Report: {}\n", (out / "report.html").string());
  }
};

void fail_if_any_did(const std::vector<RunResult>& results) {
  const auto failed = [](const RunResult& result) { return !result.summary; };
  const auto first = std::ranges::find_if(results, failed);
  if (first == results.end()) return;
  throw std::runtime_error(fmt::format("{} of {} runs failed; results.csv has each cause. The first: {}",
                                       std::ranges::count_if(results, failed), results.size(), first->error));
}

struct SweepOptions {
  Study flags{.seeds = 0};
  std::optional<std::string> file;
  bool skip_crypto = false;
  Workplace workplace;

  /// The file's study, with whatever the flags give in its place.
  [[nodiscard]] Study study() const {
    Study merged = file ? read_study(*file) : Study{};
    if (!flags.scenarios.empty()) merged.scenarios = flags.scenarios;
    if (!flags.sumo_arguments.empty()) merged.sumo_arguments = flags.sumo_arguments;
    if (flags.seeds > 0) merged.seeds = flags.seeds;
    for (const auto& [name, values] : flags.values) merged.values[name] = values;
    merged.crypto = (merged.crypto || flags.crypto) && !skip_crypto;
    return merged;
  }
};

void sweep(const SweepOptions& options) {
  const std::vector<RunResult> results = options.workplace.complete(runs_of(options.study()));
  if (results.empty()) return;
  const std::vector<Case> cases = cases_of(results);
  for (const Case& compared : cases) {
    print_table({{compared.label}});
    print_table(table_of(compared));
    fmt::print("\n");
  }
  print_table({{finding_of(cases)}});
  options.workplace.write_report(sweep_report(results));
  fail_if_any_did(results);
}

}  // namespace

void add_sweep_command(CommandLine& line) {
  const auto options = std::make_shared<SweepOptions>();
  options->flags.sumo_arguments = line.passed_on();
  Command command = line.add(
      "sweep",
      "Run every combination of scenarios, settings and seeds. Each setting takes a list, with commas.",
      "greenveil sweep high low --controller actuated,predictive --epsilon 1,3 --seeds 5 --out out/study");
  command.arguments("SCENARIO", "As for run, or a study file", [options](const std::string& text) {
    if (is_study_file(text)) {
      options->file = text;
    } else {
      options->flags.scenarios.push_back(text);
    }
  });
  command.required_option("out", "DIR", "Folder for results.csv, report.html and each finished run",
                          [options](const std::string& text) { options->workplace.out = text; });
  command.option("study", "FILE", "A TOML file of the same settings; flags override it",
                 [options](const std::string& text) { options->file = text; });
  command.option("seeds", "N", "Seeds, counted from --seed (default 1)",
                 count_into(options->flags.seeds, "seeds", 1, kMaxStudyRuns));
  command.flag("crypto", "Really share and encrypt. The results are the same", options->flags.crypto);
  command.flag("skip-crypto", "The default", options->skip_crypto);
  options->workplace.add_options(command, line);
  add_setting_options(command, [options](const Setting& setting, const std::string& text) {
    options->flags.values[setting.name] = split(text, ",");
  });
  command.on_run([options] { sweep(*options); });
}

void add_reproduce_command(CommandLine& line) {
  struct Options {
    Workplace workplace{"out/reproduce"};
    bool quick = false;
  };
  const auto options = std::make_shared<Options>();
  Command command =
      line.add("reproduce", "Run the paper's evaluation, draw its Figures 8 to 13, and test its claims.",
               "greenveil reproduce --quick --out out/paper");
  command.option("out", "DIR", "As for sweep (default out/reproduce)",
                 [options](const std::string& text) { options->workplace.out = text; });
  command.flag("quick", "Fewer values and seeds, and shorter runs", options->quick);
  options->workplace.add_options(command, line);
  command.on_run([options] {
    const Design design = options->quick ? Design::quick() : Design::full();
    const std::vector<RunResult> results = options->workplace.complete(design.runs());
    if (results.empty()) return;
    fail_if_any_did(results);
    const Reproduction reproduction = reproduction_of(design, results);
    print_table(reproduction.claims);
    options->workplace.write_report(reproduction.html);
  });
}

}  // namespace greenveil

#include <fmt/core.h>

#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/apps/workplace.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/study/report/reports.hpp"
#include "greenveil/study/reproduce/reproduce.hpp"

namespace greenveil {
namespace {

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
    if (road_users_in(compared) == std::vector<std::string>{"car"}) continue;
    print_table(road_user_table_of(compared));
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

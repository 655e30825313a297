#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/ground_options.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/apps/workplace.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/study/ground/verdict.hpp"
#include "greenveil/study/study.hpp"

namespace greenveil {
namespace {

struct Options {
  GroundOptions ground;
  Study study{.values = {{"controller", {"predictive"}},
                         {"penetration", {"0", "0.02", "0.05", "0.1", "0.2", "0.5", "1"}}},
              .seeds = 3};
  Workplace workplace;
};

std::vector<RunResult> complete(const Options& options, const std::vector<GroundScenario>& ground) {
  Study contenders = options.study;
  for (const GroundScenario& where : ground) contenders.scenarios.push_back(where.scenario);
  // The baselines meet the same seeds and signal limits, and each has one label.
  Study baselines = contenders;
  baselines.values["controller"] = {std::string(kAsIs), std::string(kLoops)};
  for (auto& [name, values] : baselines.values) {
    if (name != "controller" && name != "seed") values.resize(1);
  }
  std::vector<RunSettings> runs = runs_of(baselines);
  std::ranges::move(runs_of(contenders), std::back_inserter(runs));
  return options.workplace.complete(runs);
}

void prove(Options& options) {
  const std::vector<GroundScenario> ground = options.ground.lay_out(options.workplace.out / "scenarios");
  const std::vector<RunResult> results = complete(options, ground);
  if (results.empty()) return;

  const std::vector<Trial> trials = trials_of(ground, results);
  write_atomically(options.workplace.out / "ground.csv", trials_csv(trials));
  std::vector<std::string> families;
  for (const GroundScenario& where : ground) {
    if (std::ranges::count(families, where.family) == 0) families.push_back(where.family);
  }
  if (families.size() > 1) families.emplace_back();
  for (const std::string& family : families) {
    fmt::print("Delay on {}\n", family.empty() ? "all of these" : family);
    print_table(verdict_table(trials, family));
    fmt::print("\n");
  }
  fmt::print("Each scenario: {}\n", (options.workplace.out / "ground.csv").string());
  fail_if_any_did(results);
}

}  // namespace

void add_prove_command(CommandLine& line) {
  const auto options = std::make_shared<Options>();

  options->study.sumo_arguments = line.passed_on();
  Command command =
      line.add("prove",
               "Run a controller on many unlike scenarios, and give its mean and its worst case against "
               "their own plans and against loops.",
               "greenveil prove city.sumocfg --import synchro.csv --penetration 0.05,0.5 --out out/ground");
  options->ground.add_options(command);
  command.required_option("out", "DIR",
                          "Folder for ground.csv, results.csv, the scenarios and each finished run",
                          [&out = options->workplace.out](const std::string& text) { out = text; });
  command.option("seeds", "N", "Seeds, counted from --seed (default 3)",
                 count_into(options->study.seeds, "seeds", 1, kMaxStudyRuns));
  options->workplace.add_options(command, line);
  add_setting_options(command, [&study = options->study](const Setting& setting, const std::string& text) {
    study.values[setting.name] = split(text, ",");
  });
  command.on_run([options] { prove(*options); });
}

}  // namespace greenveil

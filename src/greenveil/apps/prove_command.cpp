#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <set>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/ground_options.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/apps/workplace.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/study/ground/users_verdict.hpp"
#include "greenveil/study/ground/verdict.hpp"
#include "greenveil/study/study.hpp"

namespace greenveil {
namespace {

struct ProveFlags {
  GroundOptions ground;
  Study study{.values = {{"controller", {"predictive"}},
                         {"penetration", {"0", "0.02", "0.05", "0.1", "0.2", "0.5", "1"}}},
              .seeds = 3};
  Workplace workplace;
};

std::vector<RunSettings> runs_on(const ProveFlags& options, const std::vector<GroundScenario>& ground) {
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
  return runs;
}

/// What priority gives buses, and costs cars, shows against the same run without it.
std::vector<RunSettings> without_priority(std::vector<RunSettings> runs, const GroundDesign& design,
                                          const std::vector<GroundScenario>& ground) {
  std::set<std::string> with_buses(design.given.begin(), design.given.end());
  for (size_t number = 0; number < design.generated; ++number) with_buses.insert(ground[number].scenario);
  std::erase_if(runs, [&](const RunSettings& run) {
    return !design.users.buses || !run.priority || run.controller == kAsIs ||
           !with_buses.contains(run.scenario);
  });
  for (RunSettings& run : runs) run.priority = false;
  return runs;
}

void report_other_users(const std::vector<UserTrial>& trials, const std::filesystem::path& file) {
  const std::vector<TitledTable> tables = user_tables(trials);
  if (tables.empty()) return;
  write_atomically(file, user_trials_csv(trials));
  for (const TitledTable& table : tables) {
    fmt::print("\n{}\n", table.title);
    print_table(table.rows);
  }
  fmt::print("\nEach scenario: {}\n", file.string());
}

void prove(ProveFlags& options) {
  const std::vector<GroundScenario> ground = options.ground.lay_out(options.workplace.out / "scenarios");
  std::vector<RunSettings> runs = runs_on(options, ground);
  const auto judged = static_cast<std::ptrdiff_t>(runs.size());
  std::ranges::move(without_priority(runs, options.ground.design, ground), std::back_inserter(runs));
  const std::vector<RunResult> all = options.workplace.complete(runs);
  if (all.empty()) return;
  const std::vector<RunResult> results(all.begin(), all.begin() + judged);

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
  report_other_users(user_trials_of(ground, results, {all.begin() + judged, all.end()}),
                     options.workplace.out / "users.csv");
  fail_if_any_did(all);
}

}  // namespace

void add_prove_command(CommandLine& line) {
  const auto options = std::make_shared<ProveFlags>();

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

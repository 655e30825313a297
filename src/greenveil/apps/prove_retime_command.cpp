#include <fmt/core.h>

#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/ground_options.hpp"
#include "greenveil/apps/survey_options.hpp"
#include "greenveil/apps/workplace.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/study/ground/retiming_trial.hpp"

namespace greenveil {
namespace {

struct ProveRetimeFlags {
  GroundOptions ground;
  SurveyDesign survey;
  size_t seeds = 3;
  Workplace workplace;
};

std::vector<RetimingTrial> prepare(ProveRetimeFlags& options) {
  const Workplace& workplace = options.workplace;
  const std::vector<GroundScenario> ground = options.ground.lay_out(workplace.out / "scenarios");
  if (ground.empty()) reject("there is no scenario to prove on");
  ProgressLine progress("Survey and retime");
  std::vector<RetimingTrial> trials;
  for (const GroundScenario& where : ground) {
    trials.push_back(prepare_trial(where, options.survey, workplace.jobs, workplace.out / "plans"));
    progress.show(static_cast<double>(trials.size()) / static_cast<double>(ground.size()));
  }
  return trials;
}

void prove_retiming(ProveRetimeFlags& options) {
  std::vector<RetimingTrial> trials = prepare(options);
  const std::vector<RunResult> results = options.workplace.complete(runs_of(trials, options.seeds));
  fail_if_any_did(results);
  score(trials, results);
  const std::filesystem::path file = options.workplace.out / "retiming.csv";
  write_atomically(file, trials_csv(trials));
  print_table(verdict_table(trials));
  fmt::print("\nEach scenario: {}\n", file.string());
}

}  // namespace

void add_prove_retime_command(CommandLine& line) {
  const auto options = std::make_shared<ProveRetimeFlags>();
  options->survey.run.sumo_arguments = line.passed_on();
  Command command =
      line.add("prove-retime",
               "Survey and retime many unlike scenarios, and judge the new plans on traffic that the survey "
               "never saw.",
               "greenveil prove-retime city.sumocfg --drift 0.4 --out out/retiming");
  options->ground.add_options(command);
  command.required_option(
      "out", "DIR", "Folder for retiming.csv, results.csv, the scenarios, the plans and each finished run",
      [&out = options->workplace.out](const std::string& text) { out = text; });
  add_survey_options(command, options->survey);
  command.option("seeds", "N", "Seeds to judge on, counted from --seed (default 3)",
                 count_into(options->seeds, "seeds", 1, 1000));
  command.option("jobs", "N", "Runs at a time (default: one for each core)",
                 count_into(options->workplace.jobs, "jobs", 1, 4096));
  command.on_run([options] { prove_retiming(*options); });
}

}  // namespace greenveil

#include <fmt/core.h>

#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/keeping.hpp"
#include "greenveil/apps/survey_options.hpp"
#include "greenveil/apps/workplace.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/study/survey/comparison.hpp"
#include "greenveil/study/survey/sheets.hpp"
#include "greenveil/study/survey/survey_report.hpp"
#include "greenveil/survey/survey_file.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

struct SurveyCommandFlags {
  SurveyDesign design;
  fs::path out;
  std::optional<fs::path> from;
  std::optional<fs::path> before;
  size_t jobs = usable_cores();
};

Survey simulate_survey(const PresentNetwork& network, const SurveyCommandFlags& options) {
  ProgressLine progress("Survey");
  const std::vector<SurveyDay> days = simulate_days(network.signals, options.design, options.jobs,
                                                    [&](double share) { progress.show(share); });
  return release_survey(network.signals, days, options.design);
}

void survey(const SurveyCommandFlags& options) {
  const std::optional<Survey> before =
      options.before ? std::optional(read_survey(*options.before)) : std::nullopt;
  PresentNetwork network = read_present_network(options.design.run);
  create_output_directory(options.out);
  Survey taken = options.from ? read_survey(*options.from) : simulate_survey(network, options);
  if (before) require_comparable(*before, taken, *options.before);
  const Findings findings =
      work_out(std::move(network), std::move(taken), options.from.value_or("the survey"));
  write_atomically(options.out / "movements.csv", movements_csv(findings));
  write_atomically(options.out / "report.html", performance_report(findings, before ? &*before : nullptr));
  // A real survey cannot be taken again.
  if (!options.from)
    replace_keeping_a_copy(options.out / "survey.json",
                           to_text(to_json(findings.survey, findings.measures)) + "\n");
  print_outlook(findings);
  fmt::print("Report: {}\n", (options.out / "report.html").string());
}

}  // namespace

void add_survey_command(CommandLine& line) {
  const auto options = std::make_shared<SurveyCommandFlags>();
  RunSettings& run = options->design.run;
  run.sumo_arguments = line.passed_on();
  Command command =
      line.add("survey",
               "Measure how signals perform under their own plans, from a few connected vehicles' private "
               "answers. Words after -- go to SUMO.",
               "greenveil survey junction.toml --days 5 --out out/survey");
  command.argument("SCENARIO", "A .sumocfg, a junction.toml, or the built-in high, low or unbalanced",
                   [&](const std::string& text) { run.scenario = text; });
  command.required_option("out", "DIR", "Folder for survey.json, report.html and movements.csv",
                          [&out = options->out](const std::string& text) { out = text; });
  add_survey_options(command, options->design);
  command.flag("skip-crypto", "Same noise and same result, without the sharing and encryption",
               run.skip_crypto);
  command.option("from", "FILE", "Simulate nothing, and report on this survey, such as one from the field",
                 [&from = options->from](const std::string& text) { from = text; });
  command.option("before", "FILE", "An earlier survey of the same signals, to compare with",
                 [&before = options->before](const std::string& text) { before = text; });
  command.option("jobs", "N", "Days at a time (default: one for each core)",
                 count_into(options->jobs, "jobs", 1, 4096));
  command.on_run([options] { survey(*options); });
}

}  // namespace greenveil

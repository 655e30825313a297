#include <fmt/core.h>

#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/keeping.hpp"
#include "greenveil/apps/survey_options.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/utdf_writer.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/sim/survey/new_plans.hpp"
#include "greenveil/study/survey/sheets.hpp"
#include "greenveil/study/survey/survey_report.hpp"
#include "greenveil/survey/survey_file.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

struct RetimeFlags {
  RunSettings run;
  fs::path survey;
  fs::path out;
  RetimingOptions retiming;
  std::optional<fs::path> utdf;
  std::optional<std::string> plan;
};

std::vector<Site> sites_in(const Findings& findings, size_t period) {
  std::vector<Site> sites = findings.network.sites;
  for (size_t number = 0; number < sites.size(); ++number) {
    if (const std::optional<PlanTimes>& timing = findings.retimed[period].signals[number].timing)
      sites[number] = retimed_site(sites[number], *timing);
  }
  return sites;
}

void write_junction_files(const Findings& findings, size_t period, const fs::path& folder) {
  create_output_directory(folder);
  const std::vector<Site> sites = sites_in(findings, period);
  std::vector<std::string> names;
  for (size_t number = 0; number < sites.size(); ++number) {
    const RetimedSignal& retimed = findings.retimed[period].signals[number];
    const std::string remark =
        retimed.timing ? fmt::format("Retimed from a survey, for {}.", findings.period_name(period))
                       : fmt::format("Not retimed: {}.", retimed.why_left_alone);
    names.push_back(sites.size() == 1 ? "junction.toml" : "junction-" + sites[number].id + ".toml");
    replace_keeping_a_copy(folder / names.back(), junction_file_text(sites[number], {remark}));
  }
  if (sites.size() > 1) replace_keeping_a_copy(folder / "junction.toml", corridor_file_text(names));
}

void write_synchro_files(const UtdfWriter& writer, const Findings& findings, size_t period,
                         const fs::path& folder) {
  const std::map<std::string, std::string> files = writer.files_with(sites_in(findings, period));
  create_output_directory(folder);
  for (const auto& [name, bytes] : files) replace_keeping_a_copy(folder / name, bytes);
  fmt::print("For Synchro, {}: {}\n", findings.period_name(period),
             (files.size() == 1 ? folder / files.begin()->first : folder).string());
}

/// A junction file or a UTDF file holds one plan, so the one at the top is for the period with most delay.
std::vector<std::pair<size_t, fs::path>> folders_of_periods(const Findings& findings, const fs::path& out) {
  const auto busiest = std::ranges::max_element(findings.retimed, {},
                                                [](const RetimedPeriod& one) { return one.delay.value; });
  std::vector<std::pair<size_t, fs::path>> folders = {{busiest - findings.retimed.begin(), out}};
  for (size_t period = 0; findings.retimed.size() > 1 && period < findings.retimed.size(); ++period)
    folders.emplace_back(period, out / fmt::format("period-{}", period + 1));
  return folders;
}

void retime(const RetimeFlags& options) {
  if (options.retiming.min_cycle_s > options.retiming.max_cycle_s) {
    reject("limits cannot all hold: min-cycle {} is above max-cycle {}", options.retiming.min_cycle_s,
           options.retiming.max_cycle_s);
  }
  Survey survey = read_survey(options.survey);
  if (options.plan && !options.utdf) reject("--plan goes with --utdf");
  if (options.utdf && !is_junction_file(options.run.scenario))
    reject("--utdf goes with the junction.toml that import made of that file, not with {}",
           options.run.scenario);
  PresentNetwork network = read_present_network(options.run);
  // A wrong file is refused before the search.
  std::optional<UtdfWriter> writer;
  if (options.utdf) writer.emplace(*options.utdf, network.sites, options.plan);
  const Findings findings = work_out(std::move(network), std::move(survey), options.survey, options.retiming);
  const std::vector<std::pair<size_t, fs::path>> folders = folders_of_periods(findings, options.out);
  create_output_directory(options.out);
  for (const auto& [period, folder] : folders) {
    if (!findings.network.sites.empty()) write_junction_files(findings, period, folder);
  }
  // It may be the very file that the scenario runs now.
  replace_keeping_a_copy(options.out / "plans.add.xml",
                         plans_xml(findings.network, findings.survey.periods, findings.retimed));
  write_atomically(options.out / "timing.csv", timing_csv(findings));
  write_atomically(options.out / "report.html", retiming_report(findings));
  print_outlook(findings);
  fmt::print("Report: {}\n", (options.out / "report.html").string());
  for (const auto& [period, folder] : folders) {
    if (writer) write_synchro_files(*writer, findings, period, folder / "synchro");
  }
}

}  // namespace

void add_retime_command(CommandLine& line) {
  const auto options = std::make_shared<RetimeFlags>();
  options->run.sumo_arguments = line.passed_on();
  Command command = line.add(
      "retime",
      "Find better cycles, splits and offsets from a survey alone. The demand is never read. After --, "
      "-a FILE adds plans that run now.",
      "greenveil retime junction.toml --survey out/survey/survey.json --out out/retimed");
  command.argument("SCENARIO", "The one that was surveyed: a .sumocfg, a junction.toml, or a built-in one",
                   [&run = options->run](const std::string& text) { run.scenario = text; });
  command.required_option("survey", "FILE", "A survey.json of its present plans",
                          [&survey = options->survey](const std::string& text) { survey = text; });
  command.required_option("out", "DIR",
                          "Folder for plans.add.xml, timing.csv, report.html and any junction.toml",
                          [&out = options->out](const std::string& text) { out = text; });
  command.option(
      "utdf", "FILE",
      "The Synchro file or folder that was imported. It is written to DIR/synchro with the new timings",
      [&utdf = options->utdf](const std::string& text) { utdf = text; });
  command.option("plan", "ID",
                 "With --utdf: the plan of a TIMING file to change (default: the one that was imported)",
                 [&plan = options->plan](const std::string& text) { plan = text; });
  command.option("min-cycle", "S", "Shortest new cycle (default 30)",
                 number_into(options->retiming.min_cycle_s, "min-cycle", 10, 600));
  command.option("max-cycle", "S", "Longest new cycle (default 180)",
                 number_into(options->retiming.max_cycle_s, "max-cycle", 10, 600));
  command.on_run([options] { retime(*options); });
}

}  // namespace greenveil

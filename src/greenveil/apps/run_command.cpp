#include <fmt/core.h>

#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/sim/own_seed.hpp"
#include "greenveil/sim/run.hpp"
#include "greenveil/study/report/reports.hpp"

namespace greenveil {
namespace {

RunRecord run_with_progress(const RunSettings& settings) {
  ProgressLine progress(settings.scenario);
  return run(settings, [&](double share) { progress.show(share); });
}

}  // namespace

void add_run_command(CommandLine& line) {
  struct Options {
    RunSettings settings;
    bool json = false;
    bool seed_given = false;
  };
  const auto options = std::make_shared<Options>();
  RunSettings& settings = options->settings;
  settings.sumo_arguments = line.passed_on();

  Command command = line.add("run", "Simulate one scenario under one controller. Words after -- go to SUMO.",
                             "greenveil run my.sumocfg --controller privacy-lp --out out/mine -- --end 3600");
  command.argument("SCENARIO", "A .sumocfg, a junction.toml, or the built-in high, low or unbalanced",
                   [&](const std::string& text) { settings.scenario = text; });
  command.option("out", "DIR", "Folder for summary.json, report.html, tripinfo.xml and sumo.log",
                 [&](const std::string& text) {
                   settings.out = text;
                   settings.trace = Trace::kForReport;
                 });
  command.option("decisions", "FILE",
                 "Write each decision of the controller, with its reason, as lines of JSON",
                 [&](const std::string& text) { settings.decisions = text; });
  command.flag("json", "Print the summary as JSON instead of a table", options->json);
  command.flag("skip-crypto", "Same noise and same result, without the sharing and encryption",
               settings.skip_crypto);
  command.flag("gui", "Show the run in sumo-gui, with connected vehicles in blue", settings.gui);
  command.flag("verbose", "Copy SUMO's messages to standard error at the end", settings.verbose);
  add_setting_options(command, [options](const Setting& setting, const std::string& text) {
    setting.set(options->settings, text);
    options->seed_given = options->seed_given || setting.name == "seed";
  });
  command.on_run([options] {
    check_runnable(options->settings);
    if (!options->seed_given) take_own_seed(options->settings);
    const auto [summary, trace] = run_with_progress(options->settings);
    const std::optional<std::filesystem::path>& out = options->settings.out;
    if (out) write_atomically(*out / "report.html", run_report(summary, trace));
    for (const Json& note : summary["notes"]) fmt::print(stderr, "Note: {}\n", note.get<std::string>());
    if (options->json) {
      fmt::print("{}\n", to_text(summary));
    } else {
      Rows rows = summary_rows(summary);
      if (out) rows.push_back({"Report", *out / "report.html"});
      print_table(rows);
    }
  });
}

}  // namespace greenveil

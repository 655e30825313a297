#include <fmt/core.h>

#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/apps/terminal.hpp"
#include "greenveil/sim/run.hpp"

namespace greenveil {
namespace {

void add_privacy_rows(const Json& privacy, Rows& rows) {
  if (privacy["mechanism"] == "none") return;
  const bool paper = privacy["mechanism"] == "paper";
  rows.push_back(
      {"Mechanism", privacy["mechanism"].get<std::string>() +
                        (paper ? " (a baseline: its epsilon does not hold against the data centre)" : "")});
  rows.push_back({"Rounds", fmt::format("{} completed, {} aborted, {:.1f} vehicles in each",
                                        privacy["rounds_completed"].dump(), privacy["rounds_aborted"].dump(),
                                        privacy["vehicles_per_round"].get<double>())});
  rows.push_back({"Most epsilon spent",
                  fmt::format("{} on a visit, {} on a trip", epsilon_text(privacy, "epsilon_per_visit_max"),
                              epsilon_text(privacy, "epsilon_per_trip_max"))});
  if (paper) {
    const std::vector<double> shares = privacy["type_shares"];
    rows.push_back({"Type 1, 2, 3", fmt::format("{:.1f}%, {:.1f}%, {:.1f}%", 100 * shares[0], 100 * shares[1],
                                                100 * shares[2])});
  }
}

void print_summary(const RunSettings& settings, const Json& summary) {
  Rows rows = {
      {"Scenario", settings.scenario},
      {"Controller",
       fmt::format("{}, penetration {}, seed {}", settings.controller, settings.penetration, settings.seed)},
      {"Delay", fmt::format("{:.2f} s a vehicle", summary["delay_s"].get<double>())},
      {"Stops", fmt::format("{:.2f} a vehicle", summary["stops"].get<double>())},
      {"Residual vehicles", fmt::format("{:.2f} a cycle", summary["residual_vehicles"].get<double>())},
      {"Vehicles",
       fmt::format("{} ({} unfinished, {} teleports, {} collisions)", summary["vehicles"].dump(),
                   summary["unfinished"].dump(), summary["teleports"].dump(), summary["collisions"].dump())},
      {"Signals", fmt::format("{} controlled, {} left alone", summary["signals_controlled"].dump(),
                              summary["signals_left_alone"].size())}};
  if (settings.controller != kAsIs) {
    for (const Json& signal : summary["signals_left_alone"]) {
      rows.push_back(
          {"", fmt::format("{}: {}", signal["id"].get<std::string>(), signal["reason"].get<std::string>())});
    }
  }
  add_privacy_rows(summary["privacy"], rows);
  if (settings.out) rows.push_back({"Results", settings.out->string()});
  print_table(rows);
}

Json run_with_progress(const RunSettings& settings) {
  ProgressLine progress(settings.scenario);
  return run(settings, [&](double share) { progress.show(share); });
}

}  // namespace

void add_run_command(CommandLine& line) {
  struct Options {
    RunSettings settings;
    bool json = false;
  };
  const auto options = std::make_shared<Options>();
  RunSettings& settings = options->settings;
  settings.sumo_arguments = line.passed_on();

  Command command = line.add("run", "Simulate one scenario under one controller. Words after -- go to SUMO.",
                             "greenveil run my.sumocfg --controller privacy-lp --out out/mine -- --end 3600");
  command.argument("SCENARIO", "A .sumocfg, or the built-in high, low or unbalanced",
                   [&](const std::string& text) { settings.scenario = text; });
  command.option("out", "DIR", "Folder for summary.json, tripinfo.xml and sumo.log",
                 [&](const std::string& text) { settings.out = text; });
  command.flag("json", "Print the summary as JSON instead of a table", options->json);
  command.flag("skip-crypto", "Same noise and same result, without the sharing and encryption",
               settings.skip_crypto);
  command.flag("gui", "Show the run in sumo-gui, with connected vehicles in blue", settings.gui);
  command.flag("verbose", "Copy SUMO's messages to standard error at the end", settings.verbose);
  add_setting_options(command,
                      [&](const Setting& setting, const std::string& text) { setting.set(settings, text); });
  command.on_run([options] {
    const Json summary = run_with_progress(options->settings);
    for (const Json& note : summary["notes"]) fmt::print(stderr, "Note: {}\n", note.get<std::string>());
    if (options->json) {
      fmt::print("{}\n", to_text(summary));
    } else {
      print_summary(options->settings, summary);
    }
  });
}

}  // namespace greenveil

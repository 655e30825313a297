#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <thread>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/apps/terminal.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/sim/run.hpp"
#include "greenveil/study/statistics.hpp"

namespace greenveil {
namespace {

struct Options {
  RunSettings settings;
  std::vector<std::string> controllers = {"actuated", "lp", "privacy-lp", "privacy-tsp"};
  size_t seeds = 1;
};

std::string figure_text(const std::vector<Json>& summaries, const char* key) {
  std::vector<double> values(summaries.size());
  std::ranges::transform(summaries, values.begin(),
                         [&](const Json& summary) { return summary[key].get<double>(); });
  const Estimate estimate = estimate_of(values);
  return fmt::format("{:.2f}", estimate.mean) +
         (estimate.margin ? fmt::format(" ± {:.2f}", *estimate.margin) : "");
}

void compare(const Options& options) {
  std::vector<RunSettings> runs;
  for (const std::string& controller : options.controllers) {
    for (size_t seed = 0; seed < options.seeds; ++seed) {
      RunSettings& settings = runs.emplace_back(options.settings);
      settings.controller = controller;
      settings.seed += seed;
    }
  }
  std::vector<std::vector<Json>> summaries(options.controllers.size(), std::vector<Json>(options.seeds));
  {
    ProgressLine progress(options.settings.scenario);
    run_all(
        runs, std::thread::hardware_concurrency(),
        [&](size_t run, const RunOutcome& outcome) {
          summaries[run / options.seeds][run % options.seeds] = summary_of(outcome);
        },
        [&](double share) { progress.show(share); });
  }

  Rows rows = {{"Controller", "Delay (s)", "Stops", "Residual vehicles", "Most epsilon a visit"}};
  for (size_t row = 0; row < summaries.size(); ++row) {
    const Json& most = *std::ranges::max_element(summaries[row], [](const Json& one, const Json& other) {
      return one["privacy"]["epsilon_per_visit_max"] < other["privacy"]["epsilon_per_visit_max"];
    });
    rows.push_back({options.controllers[row], figure_text(summaries[row], "delay_s"),
                    figure_text(summaries[row], "stops"), figure_text(summaries[row], "residual_vehicles"),
                    epsilon_text(most["privacy"], "epsilon_per_visit_max")});
  }
  print_table(rows);
}

}  // namespace

void add_compare_command(CommandLine& line) {
  const auto options = std::make_shared<Options>();
  options->settings.sumo_arguments = line.passed_on();
  Command command =
      line.add("compare", "Run several controllers (by default the paper's four) on the same traffic.",
               "greenveil compare high --controller actuated,lp --seeds 10");
  command.argument("SCENARIO", "As for run",
                   [options](const std::string& text) { options->settings.scenario = text; });
  command.option("seeds", "N", "Seeds, counted from --seed (default 1)",
                 count_into(options->seeds, "seeds", 1, 1000));
  command.flag("skip-crypto", "As for run", options->settings.skip_crypto);
  add_setting_options(command, [options](const Setting& setting, const std::string& text) {
    if (setting.name == "controller") {
      options->controllers = split(text, ",");
    } else {
      setting.set(options->settings, text);
    }
  });
  command.on_run([options] { compare(*options); });
}

}  // namespace greenveil

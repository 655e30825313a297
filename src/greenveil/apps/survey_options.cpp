#include "greenveil/apps/survey_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/base/error.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/privacy/ledger.hpp"
#include "greenveil/study/survey/sheets.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostDays = 366;

void add_setting(Command& command, RunSettings& run, const std::string& name, const std::string& value_name,
                 const std::string& help) {
  const Setting& setting = *std::ranges::find(all_settings(), name, &Setting::name);
  command.option(name, value_name, help,
                 [&setting, &run](const std::string& text) { setting.set(run, text); });
}

}  // namespace

void add_survey_options(Command& command, SurveyDesign& design) {
  command.option("days", "N", "Days to survey, each with other traffic (default 5)",
                 count_into(design.days, "days", 1, kMostDays));
  add_setting(command, design.run, "penetration", "N", "Share of vehicles that are connected (default 0.05)");
  command.option("epsilon", "E", "What a vehicle spends on its one answer of a visit (default 1)",
                 number_into(design.epsilon, "epsilon", 0.01, kMostEpsilon));
  add_setting(command, design.run, "seed", "N", "Seeds the days and the noise (default 1)");
  add_setting(command, design.run, "conditions", "NAME",
              "ideal (the default), or field: what a real on-board unit knows and a real radio loses");
  command.option("period", "MINUTES",
                 "Cut a longer scenario into periods of this length, each with its own plans (default 120)",
                 [&design](const std::string& text) {
                   design.period_s = 60 * number_in_range("period", text, 5, 1e6);
                   if (std::fmod(design.period_s, kLightsSliceS) != 0)
                     reject("period is {}, but must be a multiple of 5", text);
                 });
}

Findings work_out(PresentNetwork network, Survey survey, const std::string& file,
                  const RetimingOptions& options) {
  ProgressLine progress("Fit and search");
  return findings_of(std::move(network), std::move(survey), file, options,
                     [&](double share) { progress.show(share); });
}

void print_outlook(const Findings& findings) {
  for (size_t period = 0; period < findings.retimed.size(); ++period) {
    print_table(ranking_rows(findings, period));
    fmt::print("{}\n\n", outlook(findings, period));
  }
}

}  // namespace greenveil

#include <fmt/core.h>

#include <future>
#include <map>
#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/audit/audit.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/cli/terminal.hpp"

namespace greenveil {
namespace {

struct AuditFlags {
  RunSettings shared;  ///< Only its tolerance is used.
  AuditSettings settings;
  std::optional<Subject> subject;
  bool json = false;
};

using Audits = std::map<std::pair<Subject, Attack>, std::future<AuditResult>>;

Audits start_audits(const AuditFlags& options) {
  const AuditSettings& settings = options.settings;
  Audits audits;
  for (size_t number = 0; number < kSubjectNames.size(); ++number) {
    const auto subject = static_cast<Subject>(number);
    if (options.subject ? subject != *options.subject : settings.skip_crypto && needs_messages(subject))
      continue;
    for (const Attack attack : attacks_on(subject, settings))
      audits[{subject, attack}] =
          std::async(std::launch::async, [=] { return audit(subject, attack, settings); });
  }
  return audits;
}

void run_audits(const AuditFlags& options) {
  Rows rows = {{"Mechanism", "Attack", "Claimed epsilon",
                fmt::format("At least ({:g}% confidence)", 100 * options.settings.confidence), "Verdict"}};
  Json json = Json::array();
  std::vector<std::string> faults;
  for (auto& [game, running] : start_audits(options)) {
    const std::string& name = kSubjectNames[static_cast<size_t>(game.first)];
    const std::string& attack = kAttackNames[static_cast<size_t>(game.second)];
    fmt::print(stderr, "Auditing {} ({})\n", name, attack);
    const AuditResult result = running.get();
    rows.push_back({name, attack, fmt::format("{:.3g}", result.claim),
                    fmt::format("{:.2f}", result.lower_bound), result.flagged ? "FLAGGED" : "passed"});
    json.push_back({{"mechanism", name},
                    {"attack", attack},
                    {"claimed_epsilon", result.claim},
                    {"lower_bound", result.lower_bound},
                    {"flagged", result.flagged}});
    const bool should_pass = options.subject || is_sound(game.first);
    if (result.flagged == should_pass)
      faults.push_back(
          name + (result.flagged ? " leaks more than it claims" : " was not caught: try more --trials"));
  }
  if (options.json) {
    fmt::print("{}\n", to_text(json));
  } else {
    print_table(rows);
  }
  if (!faults.empty()) throw std::runtime_error(join(faults, "; "));
}

}  // namespace

void add_audit_command(CommandLine& line) {
  const auto options = std::make_shared<AuditFlags>();
  AuditSettings& settings = options->settings;
  Command command = line.add(
      "audit",
      "Attack the mechanisms as a hostile server and its vehicles, and bound their epsilon from below.",
      "greenveil audit --mechanism two-server --vehicles 5 --trials 2000");
  command.option("mechanism", "NAME",
                 "Only one of " + join(kSubjectNames, ", ") + "; the status is 1 if it is flagged",
                 [options](const std::string& text) {
                   options->subject = static_cast<Subject>(choice_among("mechanism", text, kSubjectNames));
                 });
  command.option("epsilon", "E", "The claim (default 3)",
                 number_into(settings.epsilon, "epsilon", kLeastEpsilon, 100));
  command.option("vehicles", "N", "In a round (default 15)",
                 count_into(settings.vehicles, "vehicles", 1, kMaxRoster));
  command.option("trials", "N", "For each neighbouring input (default 2000; ten times as many for paper)",
                 count_into(settings.trials, "trials", 100, 2'000'000));
  command.option("confidence", "P", "Of the bound (default 0.999)",
                 number_into(settings.confidence, "confidence", 0.5, 0.999999));
  command.option("seed", "N", "Seeds everything (default 1)",
                 count_into(settings.seed, "seed", 0, UINT64_MAX));
  add_setting_options(command, {"colluding", "dropping"}, options->shared);
  command.flag("skip-crypto", "Much faster, but the attack sees releases only", settings.skip_crypto);
  command.flag("json", "Print JSON instead of a table", options->json);
  command.on_run([options] {
    options->settings.tolerance = options->shared.tolerance;
    run_audits(*options);
  });
}

}  // namespace greenveil

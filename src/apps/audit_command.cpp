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

struct Options {
  AuditSettings settings;
  std::optional<Subject> subject;
  bool json = false;
};

void run_audits(const Options& options) {
  const AuditSettings& settings = options.settings;
  Rows rows = {{"Mechanism", "Claimed epsilon",
                fmt::format("At least ({:g}% confidence)", 100 * settings.confidence), "Verdict"}};
  Json json = Json::array();
  std::map<Subject, std::future<AuditResult>> audits;
  for (size_t number = 0; number < kSubjectNames.size(); ++number) {
    const auto subject = static_cast<Subject>(number);
    // The broken threshold shows only in the shares.
    const bool visible = subject != Subject::kNoThreshold || !settings.skip_crypto;
    if (options.subject ? subject != *options.subject : !visible) continue;
    audits[subject] = std::async(std::launch::async, audit, subject, settings);
  }
  std::vector<std::string> faults;
  for (auto& [subject, running] : audits) {
    const std::string& name = kSubjectNames[static_cast<size_t>(subject)];
    fmt::print(stderr, "Auditing {}\n", name);
    const AuditResult result = running.get();
    rows.push_back({name, fmt::format("{:g}", settings.epsilon), fmt::format("{:.2f}", result.lower_bound),
                    result.flagged ? "FLAGGED" : "passed"});
    json.push_back({{"mechanism", name},
                    {"claimed_epsilon", settings.epsilon},
                    {"lower_bound", result.lower_bound},
                    {"flagged", result.flagged}});
    const bool should_pass = options.subject || subject == Subject::kSecure;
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
  const auto options = std::make_shared<Options>();
  AuditSettings& settings = options->settings;
  Command command = line.add(
      "audit",
      "Attack the mechanisms as the data centre and its colluders, and bound their epsilon from below.",
      "greenveil audit --mechanism secure --vehicles 50 --trials 2000");
  command.option("mechanism", "NAME",
                 "Only one of " + join(kSubjectNames, ", ") + "; the status is 1 if it is flagged",
                 [options](const std::string& text) {
                   options->subject = static_cast<Subject>(choice_among("mechanism", text, kSubjectNames));
                 });
  command.option("epsilon", "E", "The claim (default 3)",
                 number_into(settings.epsilon, "epsilon", kLeastEpsilon, 100));
  command.option("vehicles", "N", "On the roster (default 15)",
                 count_into(settings.vehicles, "vehicles", 2, kMaxRoster));
  command.option("trials", "N", "For each neighbouring input (default 2000; ten times as many for paper)",
                 count_into(settings.trials, "trials", 100, 2'000'000));
  command.option("confidence", "P", "Of the bound (default 0.999)",
                 number_into(settings.confidence, "confidence", 0.5, 0.999999));
  command.option("seed", "N", "Seeds everything (default 1)",
                 count_into(settings.seed, "seed", 0, UINT64_MAX));
  add_tolerance_options(command, settings.tolerance);
  command.flag("skip-crypto", "Much faster, but the attack sees releases only", settings.skip_crypto);
  command.flag("json", "Print JSON instead of a table", options->json);
  command.on_run([options] { run_audits(*options); });
}

}  // namespace greenveil

#include <chrono>

#include "greenveil/base/error.hpp"
#include "greenveil/base/stop_signals.hpp"
#include "greenveil/cli/terminal.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/programming_options.hpp"
#include "greenveil/field/ntcip/differences.hpp"
#include "greenveil/field/programming/plan_installer.hpp"
#include "greenveil/field/programming/selection_keeper.hpp"
#include "greenveil/formats/junction_file.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

struct PlanFlags : ProgrammingOptions {
  fs::path junction;
  fs::path record;
  PlanRequest request;
  bool install = false;
  bool undo = false;
  bool keep_selected = false;
};

/// While it lives, Ctrl-C is a request that the work answers at a safe step.
class WallPacing : public Pacing {
 public:
  double now_s() override {
    return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
  }
  void wait(double seconds) override { stopping_ |= signals_.received(seconds); }
  bool told_to_stop() override { return stopping_ |= signals_.received(); }

 private:
  // A closed terminal or pipe must not end it within a transaction.
  StopSignals signals_{{SIGHUP, SIGPIPE}};
  bool stopping_ = false;
};

void say(const std::string& line) {
  fmt::print("{}\n", line);
  std::fflush(stdout);
}

void print_difference(const PlanProposal& proposal, const PlanRequest& request,
                      const std::optional<StoredPattern>& target) {
  const StoredPattern plan =
      target ? written_over(*target, proposal.plan, proposal.phases) : proposal.plan.pattern;
  print_table(comparison_rows(proposal.phases, request.lasting && target ? target : proposal.running, plan));
  say(fmt::format("\nThe new offset is to {}{}.",
                  offset_point_names()[static_cast<size_t>(offset_point_of(plan, request.offset_point))],
                  request.offset_point || plan.offset_point ? "" : ", which is ASSUMED: see --offset-to"));
  for (const std::string& note : proposal.plan.notes) say(note);
}

void show(SnmpManager& cabinet, const PlanRequest& request) {
  const PlanProposal proposal = propose_plan(cabinet, request);
  std::optional<StoredPattern> target;
  std::string outlook;
  try {
    target = target_pattern(cabinet, request, proposal);
    outlook = written_over(*target, proposal.plan, proposal.phases) == *target
                  ? fmt::format("Pattern {} already holds this plan.", target->number)
                  : fmt::format("--install would write it {} pattern {}{}.", request.lasting ? "over" : "to",
                                target->number, request.lasting ? "" : ", and select that");
  } catch (const InputError& obstacle) {
    outlook = fmt::format("It cannot be installed: {}.", obstacle.what());
  }
  print_difference(proposal, request, target);
  if (proposal.status.overridden_by)
    say(fmt::format("The cabinet is under {}.", *proposal.status.overridden_by));
  say("Nothing was written. " + outlook);
}

std::string lapse_text(long backup_time_s) {
  if (backup_time_s == 0)
    return "No backup timer is known to end the selection, so it may stay until it is undone.";
  return fmt::format(
      "The selection LAPSES {} s after the last command from any manager, and the schedule then runs its own "
      "plan.\n"
      "--keep-selected renews it for as long as this command runs; --lasting replaces the scheduled pattern.",
      backup_time_s);
}

void install(SnmpManager& cabinet, const std::string& address, const PlanFlags& options) {
  const PlanRequest& request = options.request;
  std::optional<UndoRecord> record(std::in_place, options.record);
  WallPacing pacing;
  PlanInstaller installer(cabinet, address, *record, pacing);
  if (installer.recover()) say("An earlier run was cut off, and has been cleared up.");
  const PlanProposal proposal = propose_plan(cabinet, request);
  const StoredPattern target = target_pattern(cabinet, request, proposal);
  const StoredPattern after = written_over(target, proposal.plan, proposal.phases);
  const long backup_time_s =
      request.lasting ? 0 : backup_time_of(cabinet, request.site, {pattern_selector()});
  print_difference(proposal, request, target);
  if (pacing.told_to_stop()) throw Interrupted();

  const PatternStatus status = installer.install(request, proposal, target);
  const bool can_undo = record->latest(address) != nullptr;
  record.reset();
  say(fmt::format("Pattern {} {}{}. The cabinet runs {}{}.", target.number,
                  after == target ? "already holds this plan" : "is written and read back",
                  request.lasting ? "" : ", and is selected", pattern_name(status.running),
                  status.running == target.number ? ""
                  : request.lasting               ? ", until its schedule calls that one"
                                                  : ", and should change within a cycle"));
  if (can_undo)
    say(fmt::format("--undo in place of --install takes it back, from {}.", options.record.string()));
  if (request.lasting) return;
  if (!options.keep_selected) return say(lapse_text(backup_time_s));
  say("It stays selected until this command is stopped.");
  keep_selected(cabinet, after, backup_time_s, pacing, say);
  say("The cabinet is back on its own schedule.");
}

void undo(SnmpManager& cabinet, const std::string& address, const PlanFlags& options) {
  if (!fs::exists(options.record))
    reject("{}: does not exist, so there is nothing to undo", options.record.string());
  UndoRecord record(options.record);
  WallPacing pacing;
  const PatternChange undone = PlanInstaller(cabinet, address, record, pacing).undo();
  say(fmt::format("Pattern {} is as it was{}.", undone.before.number,
                  undone.selects ? ", and so is the selection" : ""));
}

void run_plan(PlanFlags& options) {
  PlanRequest& request = options.request;
  if (options.install && options.undo) reject("--install and --undo exclude each other");
  if (options.keep_selected && request.lasting)
    reject("--keep-selected and --lasting exclude each other: a lasting plan needs no selection");
  if (options.keep_selected && !options.install) reject("--keep-selected needs --install");
  if (request.overwrite && !options.pattern) reject("--overwrite needs --pattern");
  request.site = read_site(options.junction);
  request.pattern = options.pattern;
  request.offset_point = options.offset_point;
  if (options.record.empty()) options.record = fs::path(options.junction).replace_extension(".undo.json");
  const Address address = options.snmp.cabinet_of(request.site);
  with_cabinet(address, options.snmp, [&](SnmpManager& cabinet) {
    if (options.undo) return undo(cabinet, address.text(), options);
    if (options.install) return install(cabinet, address.text(), options);
    show(cabinet, request);
  });
}

}  // namespace

void add_cabinet_plan_command(CommandLine& line) {
  const auto options = std::make_shared<PlanFlags>();
  Command command = line.add("plan",
                             "Show how a junction file's plan differs from the cabinet's and, only when told "
                             "to, install or undo it.",
                             "greenveild plan --junction retimed/junction.toml --snmp snmp.toml");
  command.required_option("junction", "FILE.toml", "The junction, with the new plan",
                          [&junction = options->junction](const std::string& text) { junction = text; });
  command.flag("install", "Write it to a spare pattern in one transaction, read it back and select it",
               options->install);
  command.flag("keep-selected",
               "Renew the selection until stopped. Otherwise it lapses with the backup timer",
               options->keep_selected);
  command.flag("lasting", "Replace the pattern that the cabinet's schedule calls, and select nothing",
               options->request.lasting);
  command.flag("overwrite", "Count --pattern as spare though it holds a plan", options->request.overwrite);
  command.flag("undo", "Take back the latest installation", options->undo);
  command.option("record", "FILE.json",
                 "What --undo needs (default: beside the junction file, as NAME.undo.json)",
                 [&record = options->record](const std::string& text) { record = text; });
  add_programming_options(
      command, *options, "The cabinet (default: the junction file's)",
      "The pattern to write (default: the first blank one; with --lasting, the one that runs)");
  command.on_run([options] { run_plan(*options); });
}

}  // namespace greenveil

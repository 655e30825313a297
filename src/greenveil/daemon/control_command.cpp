#include "greenveil/base/error.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/daemon/snmp_options.hpp"
#include "greenveil/field/control/cabinet_watch.hpp"
#include "greenveil/field/control/control_record.hpp"
#include "greenveil/field/control/control_role.hpp"
#include "greenveil/field/control/yellow_trap.hpp"
#include "greenveil/field/ntcip/cabinet_link.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/privacy/ledger.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

struct ControlFlags : SharedOptions {
  ControlOptions control;
  SnmpOptions snmp;
  bool check = false;
  bool let_go = false;
  std::optional<std::string> survey;
  std::optional<std::string> corridor;
};

void check_cabinet(const ControlOptions& control, CabinetLink& cabinet) {
  const CabinetStatus status = cabinet.status();
  CabinetCheck check = check_of(cabinet.client(), control.site);
  if (const std::optional<std::string> fault = backup_time_fault(check.backup_time_s))
    check.differences.push_back(*fault);
  if (!check.differences.empty())
    reject("the cabinet at {} cannot be commanded:\n  {}", control.cabinet.text(),
           join(check.differences, "\n  "));
  const std::optional<std::string_view> overridden = override_in(status);
  const WiredLoops loops = loops_for(control, junction_of(control.site), check.poll.loop_phases());
  fmt::print("{}\n", to_text({{"junction", control.site.id},
                              {"matches", true},
                              {"backup_time_s", check.backup_time_s},
                              {"control_status", status.control},
                              {"greens", phases_in(status.greens)},
                              {"pattern", status.pattern},
                              {"override", overridden ? Json(*overridden) : Json()},
                              {"commands_in_place", check.commands_in_place.has_value()},
                              {"lanes_with_loops", loops.loops().size()},
                              {"yellow_traps", yellow_traps_of(control.site)}},
                             -1));
}

void let_go(const ControlOptions& control, const std::filesystem::path& keys, CabinetLink& cabinet) {
  // With no record to go on, a run that was told to take control is taken to have had it.
  const bool had_control = read_control_record(keys).value_or(control.take_control || keys.empty());
  if (had_control) {
    cabinet.clear();
    write_control_record(keys, false);
  }
  fmt::print("{}\n", to_text({{"junction", control.site.id}, {"cleared", had_control}}, -1));
}

void act_once(const ControlFlags& options) {
  const ControlOptions& control = options.control;
  try {
    CabinetLink cabinet(control.site, control.cabinet, control.snmp);
    options.let_go ? let_go(control, options.broker.keys, cabinet) : check_cabinet(control, cabinet);
  } catch (const SnmpFailure& failure) {
    throw std::runtime_error(fmt::format("the cabinet at {}: {}", control.cabinet.text(), failure.what()));
  }
}

void run_control(ControlFlags& options) {
  ControlOptions& control = options.control;
  control.site = options.only_site();
  control.cabinet = options.snmp.cabinet_of(control.site);
  control.snmp = options.snmp.access();
  if (options.let_go && options.check) reject("--check writes nothing, so it cannot go with --let-go");
  if (options.let_go) return act_once(options);
  if (options.corridor && !options.survey) reject("--corridor needs --survey");
  if (options.survey)
    control.surveyed = surveyed_plans_of(
        control.site, options.corridor ? read_sites(*options.corridor) : options.sites, *options.survey);
  if (options.check) return act_once(options);
  if (control.take_control || !options.broker.keys.empty()) control.broker = options.keyed_broker();
  serve("control", options.service, [&](Metrics& metrics) { return make_control_role(control, metrics); });
}

}  // namespace

void add_control_command(CommandLine& line) {
  const auto options = std::make_shared<ControlFlags>();
  ControlOptions& control = options->control;
  std::vector<std::string> names;
  for (const ControllerKind& kind : controller_kinds()) names.push_back(kind.name);
  Command command =
      line.add("control", "Time one junction from its releases, and command its cabinet over NTCIP 1202.",
               "greenveild control --junction junction.toml --keys keys/control --snmp snmp.toml");
  add_service_options(command, *options, "The junction (required)");
  add_broker_options(command, *options, "The junction's key folder. With none, it only watches the cabinet");
  add_snmp_options(command, options->snmp);
  command.flag("check", "Compare the junction file with the cabinet, and stop", options->check);
  command.flag("take-control", "Leave shadow mode at once. SIGUSR1 does so later, and SIGUSR2 goes back",
               control.take_control);
  command.flag("let-go",
               "Clear the commands that a run with these keys has left in the cabinet, and stop. With no "
               "--keys, clear them whoever wrote them",
               options->let_go);
  command.option(
      "detectors", "WHICH",
      "When the controller reads the cabinet's loops: own (the default: if the junction file is actuated or "
      "lists loops), stop-line (always) or none",
      [&control](const std::string& text) {
        control.loops = static_cast<LoopUse>(choice_among("detectors", text, {"own", "stop-line", "none"}));
      });
  command.option("controller", "NAME", "One of " + join(names, ", ") + " (default predictive)",
                 [&control, names](const std::string& text) {
                   control.controller = names[choice_among("controller", text, names)];
                 });
  command.option("mechanism", "NAME",
                 "One of secure, two-server (default: two-server, unless the deployment has no helper or the "
                 "controller is one of the paper's)",
                 [&control](const std::string& text) { control.mechanism = budgeted_mechanism_named(text); });
  command.option("epsilon", "E",
                 "The vehicles' budget for a visit, which questions are priced to fit (default 3)",
                 number_into(control.settings.epsilon, "epsilon", 0.01, kMostEpsilon));
  command.option("max-wait", "S", "Wait after which a movement is hurried to (default 180)",
                 number_into(control.max_wait_s, "max-wait", 10, 3600));
  command.option("plan-lifetime", "S",
                 "How long rounds may fail before the cabinet is left to itself (default 30)",
                 number_into(control.plan_lifetime_s, "plan-lifetime", 1, 3600));
  command.option("survey", "FILE",
                 "Start from this survey: its penetration, its rates and the plans retimed from it",
                 [&survey = options->survey](const std::string& text) { survey = text; });
  command.option("corridor", "FILE",
                 "With --survey, the junction file that lists this junction and its neighbours",
                 [&corridor = options->corridor](const std::string& text) { corridor = text; });
  command.on_run([options] { run_control(*options); });
}

}  // namespace greenveil

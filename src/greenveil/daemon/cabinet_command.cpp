#include "greenveil/base/error.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/field/cabinet/cabinet_role.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {
namespace {

/// Room for any one object, though under the 484 bytes that SNMP asks of every agent.
constexpr size_t kSmallestPacket = 100;

void add_fault_options(Command& command, CabinetOptions& cabinet) {
  const std::string section = "How makes and lines differ";
  const auto flag = [&](const std::string& name, const std::string& help, bool& value) {
    command.flag(
        name, help, [&value] { value = true; }, section);
  };
  flag("v1-only", "Do not answer SNMP v2c", cabinet.limits.v1_only);
  command.option(
      "largest-packet", "BYTES", "Answer tooBig past this size",
      count_into(cabinet.limits.largest_packet, "largest-packet", kSmallestPacket, kLargestSnmpPacket),
      section);
  flag("refuse-writes", "Refuse every write to an NTCIP object", cabinet.faults.refuse_writes);
  command.option("answer-delay", "S", "Send each answer this much later",
                 number_into(cabinet.faults.answer_delay_s, "answer-delay", 0, kLongestAnswerDelayS),
                 section);
  command.option("loss", "SHARE", "Lose this share of requests, and of answers",
                 number_into(cabinet.faults.loss, "loss", 0, 1), section);
  flag("second-manager", "Keep the backup timer alive, as another manager's writes would",
       cabinet.faults.second_manager);
  flag("old-mib", "Leave out the objects that NTCIP 1202 v03 added", cabinet.make.old_mib);
  command.option("econolite-plan", "N", "Run Econolite's timing plan N, while the phase table shows plan 1",
                 count_into(cabinet.make.econolite_plan, "econolite-plan", 1, kEconolitePlans), section);
  command.option(
      "wiring", "HOST:PORT", "A second agent, with none of these differences",
      [&](const std::string& text) { cabinet.wiring = address_from("wiring", text); }, section);
}

}  // namespace

void add_cabinet_command(CommandLine& line) {
  struct Options : SharedOptions {
    CabinetOptions cabinet;
    std::optional<Address> listen;
    size_t backup_time_s = kDefaultBackupTimeS;
  };
  const auto options = std::make_shared<Options>();
  CabinetOptions& cabinet = options->cabinet;
  Command command =
      line.add("cabinet", "Emulate a ring-barrier controller that speaks NTCIP 1202 over SNMP v1 and v2c.",
               "greenveild cabinet --listen 127.0.0.1:1161 --community public --event-log events.csv");
  add_service_options(command, *options,
                      "Its phases and timings (default: the reference junction, actuated on minimum recall)");
  command.option(
      "listen", "HOST:PORT", "Where it answers SNMP (default 127.0.0.1, on the junction file's port)",
      [&listen = options->listen](const std::string& text) { listen = address_from("listen", text); });
  command.option("community", "WORD", "For reading and writing (default public). Other users can see a flag",
                 [&](const std::string& text) { cabinet.community = text; });
  command.option("snmp", "FILE.toml", "A private file that gives the community instead",
                 [&](const std::string& text) {
                   const SnmpAccess access = read_snmp_access(text);
                   if (access.version == SnmpAccess::Version::kV3)
                     reject("{}: the emulator speaks SNMP v1 and v2c only", text);
                   cabinet.community = access.community;
                 });
  command.option("other-community", "WORD",
                 "Another manager's, which cannot touch the first one's transaction",
                 [&](const std::string& text) { cabinet.other_community = text; });
  command.option("backup-time", "S",
                 "Seconds with no command until it runs by itself; 0 for never (default 10)",
                 count_into(options->backup_time_s, "backup-time", 0, 65'535));
  command.option("event-log", "FILE.csv", "Append the high-resolution event log to this",
                 [&](const std::string& text) { cabinet.event_log = text; });
  add_fault_options(command, cabinet);
  command.on_run([options, &cabinet] {
    cabinet.site = options->sites.empty() ? reference_cabinet_site() : options->only_site();
    cabinet.listen = options->listen.value_or(
        Address{.port = address_from("the cabinet's address", cabinet.site.cabinet.address).port});
    cabinet.backup_time_s = static_cast<long>(options->backup_time_s);
    serve("cabinet", options->service, [&](Metrics& metrics) { return make_cabinet_role(cabinet, metrics); });
  });
}

}  // namespace greenveil

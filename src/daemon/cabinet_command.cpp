#include "greenveil/base/error.hpp"
#include "greenveil/daemon/commands.hpp"
#include "greenveil/daemon/shared_options.hpp"
#include "greenveil/field/cabinet/cabinet_role.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {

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
                      "Its phases and timings (default: the reference junction, on minimum recall)");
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
  command.option("backup-time", "S",
                 "Seconds with no command until it runs by itself; 0 for never (default 10)",
                 count_into(options->backup_time_s, "backup-time", 0, 65'535));
  command.option("event-log", "FILE.csv", "Append the high-resolution event log to this",
                 [&](const std::string& text) { cabinet.event_log = text; });
  command.on_run([options, &cabinet] {
    cabinet.site = options->sites.empty() ? reference_cabinet_site() : options->only_site();
    cabinet.listen = options->listen.value_or(
        Address{.port = address_from("the cabinet's address", cabinet.site.cabinet.address).port});
    cabinet.backup_time_s = static_cast<long>(options->backup_time_s);
    serve("cabinet", options->service, [&](Metrics& metrics) { return make_cabinet_role(cabinet, metrics); });
  });
}

}  // namespace greenveil

#include "greenveil/daemon/snmp_options.hpp"

#include <fmt/core.h>

#include "greenveil/base/text.hpp"

namespace greenveil {

Address SnmpOptions::cabinet_of(const Site& site) const {
  return cabinet ? *cabinet : address_from("the cabinet's address", site.cabinet.address);
}

SnmpAccess SnmpOptions::access() const {
  SnmpAccess access = from_file;
  access.timeout_s = timeout_s;
  access.community = community.value_or(access.community);
  access.version = version.value_or(access.version);
  return access;
}

void add_snmp_options(Command& command, SnmpOptions& options, const std::string& cabinet_help) {
  command.option("cabinet", "HOST:PORT", cabinet_help,
                 [&](const std::string& text) { options.cabinet = address_from("cabinet", text); });
  command.option("snmp", "FILE.toml",
                 "A private file with the SNMP version, and the community or the v3 user",
                 [&](const std::string& text) { options.from_file = read_snmp_access(text); });
  command.option("community", "WORD", "Instead of that file (default public). Other users can see a flag",
                 [&](const std::string& text) { options.community = text; });
  command.option(
      "snmp-version", "NAME", "1 or 2c, with --community (default 1)", [&](const std::string& text) {
        options.version = static_cast<SnmpAccess::Version>(choice_among("snmp-version", text, {"1", "2c"}));
      });
  command.option(
      "snmp-timeout", "S",
      fmt::format("Seconds to wait for each of {} tries (default {})", options.tries, options.timeout_s),
      number_into(options.timeout_s, "snmp-timeout", 0.01, 10));
}

}  // namespace greenveil

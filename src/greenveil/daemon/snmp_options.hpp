#pragma once

#include "greenveil/cli/command_line.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// How a command is told to reach a cabinet. Flags outrank the file, in whatever order they come.
struct SnmpOptions {
  std::optional<Address> cabinet;
  SnmpAccess from_file;
  std::optional<std::string> community;
  std::optional<SnmpAccess::Version> version;
  double timeout_s = SnmpAccess().timeout_s;
  int tries = kUsualSnmpTries;

  [[nodiscard]] Address cabinet_of(const Site& site) const;
  [[nodiscard]] SnmpAccess access() const;
};

/// Adds --cabinet, --snmp, --community, --snmp-version and --snmp-timeout, whose default is in `options`.
void add_snmp_options(Command& command, SnmpOptions& options,
                      const std::string& cabinet_help = "The cabinet (default: the junction file's)");

}  // namespace greenveil

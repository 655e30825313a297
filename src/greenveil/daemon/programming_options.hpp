#pragma once

#include "greenveil/daemon/snmp_options.hpp"
#include "greenveil/field/programming/cycle_layout.hpp"

namespace greenveil {

/// What the commands that read and write a cabinet's programming are both told.
struct ProgrammingOptions {
  SnmpOptions snmp = {.timeout_s = 0.5, .tries = 12};  ///< Nothing is urgent, and a step given up is costly.
  std::optional<long> pattern;
  std::optional<OffsetPoint> offset_point;
};

/// Adds the SNMP flags, --pattern and --offset-to.
void add_programming_options(Command& command, ProgrammingOptions& options, const std::string& cabinet_help,
                             const std::string& pattern_help);

/// Calls `work` with a client. Whatever it throws then names the cabinet.
void with_cabinet(const Address& address, const SnmpOptions& options,
                  const std::function<void(SnmpManager&)>& work);

}  // namespace greenveil

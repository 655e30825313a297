#pragma once

#include "greenveil/field/ntcip/net_snmp.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {

using SnmpSession = std::unique_ptr<void, decltype(&snmp_sess_close)>;

[[nodiscard]] bool is_auth_protocol(const std::string& name);

/// With version 3 it waits to hear the agent's identity. Throws SnmpFailure.
[[nodiscard]] SnmpSession open_session(const Address& agent, SnmpAccess access, int retries);

}  // namespace greenveil

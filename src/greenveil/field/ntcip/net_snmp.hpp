#pragma once

// Net-SNMP's headers must come in this order.
#include <net-snmp/net-snmp-config.h>
//
#include <net-snmp/net-snmp-includes.h>

#include <memory>

#include "greenveil/field/ntcip/snmp.hpp"

namespace greenveil {

using Pdu = std::unique_ptr<netsnmp_pdu, decltype(&snmp_free_pdu)>;

[[nodiscard]] SnmpValue value_of(const netsnmp_variable_list& variable);

/// Nothing is added as `missing`: ASN_NULL, or one of SNMP's exceptions.
void add_variable(netsnmp_pdu& pdu, const Oid& name, const SnmpValue& value, u_char missing = ASN_NULL);

}  // namespace greenveil

#include <fmt/format.h>

#include <cstdlib>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/ntcip/net_snmp.hpp"

namespace greenveil {

Oid oid_from(std::string_view setting, std::string_view text) {
  Oid name;
  for (const std::string& arc : split(text, "."))
    name.push_back(count_in_range(fmt::format("an arc of {}", setting), arc, 0, UINT32_MAX));
  if (name.size() < 2 || name.size() > MAX_OID_LEN || name.front() > 2)
    reject("{} is '{}', which is not an OID", setting, text);
  return name;
}

std::string dotted(const Oid& oid) { return fmt::format("{}", fmt::join(oid, ".")); }

void start_snmp() {
  [[maybe_unused]] static const bool started = [] {
    setenv("MIBS", "", 1);
    netsnmp_set_mib_directory("");
    for (const int flag : {NETSNMP_DS_LIB_DONT_READ_CONFIGS, NETSNMP_DS_LIB_DONT_PERSIST_STATE,
                           NETSNMP_DS_LIB_DISABLE_PERSISTENT_LOAD, NETSNMP_DS_LIB_DISABLE_PERSISTENT_SAVE})
      netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, flag, 1);
    // It makes folders for its indexes all the same, unless it has nowhere to.
    set_persistent_directory("/dev/null");
    netsnmp_register_loghandler(NETSNMP_LOGHANDLER_NONE, LOG_DEBUG);
    init_snmp("greenveil");
    return true;
  }();
}

SnmpValue value_of(const netsnmp_variable_list& variable) {
  if (variable.type == ASN_INTEGER || variable.type == ASN_GAUGE || variable.type == ASN_COUNTER)
    return *variable.val.integer;
  if (variable.type == ASN_OCTET_STR)
    return std::string(reinterpret_cast<const char*>(variable.val.string), variable.val_len);
  if (variable.type == ASN_OBJECT_ID)
    return Oid(variable.val.objid, variable.val.objid + variable.val_len / sizeof(oid));
  return {};
}

void add_variable(netsnmp_pdu& pdu, const Oid& name, const SnmpValue& value, u_char missing) {
  if (const auto* number = std::get_if<long>(&value)) {
    snmp_pdu_add_variable(&pdu, name.data(), name.size(), ASN_INTEGER, number, sizeof *number);
  } else if (const auto* octets = std::get_if<std::string>(&value)) {
    snmp_pdu_add_variable(&pdu, name.data(), name.size(), ASN_OCTET_STR, octets->data(), octets->size());
  } else if (const auto* arcs = std::get_if<Oid>(&value)) {
    snmp_pdu_add_variable(&pdu, name.data(), name.size(), ASN_OBJECT_ID, arcs->data(),
                          arcs->size() * sizeof(oid));
  } else {
    snmp_pdu_add_variable(&pdu, name.data(), name.size(), missing, nullptr, 0);
  }
}

}  // namespace greenveil

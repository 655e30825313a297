#include "greenveil/field/ntcip/snmp_session.hpp"

#include <array>
#include <map>

namespace greenveil {
namespace {

const std::map<std::string, int> kAuthProtocols = {{"md5", NETSNMP_USMAUTH_HMACMD5},
                                                   {"sha", NETSNMP_USMAUTH_HMACSHA1},
                                                   {"sha-256", NETSNMP_USMAUTH_HMAC192SHA256},
                                                   {"sha-512", NETSNMP_USMAUTH_HMAC384SHA512}};

/// The session points into `access`, and Net-SNMP copies it all when it opens.
void secure(netsnmp_session& session, SnmpAccess& access) {
  session.securityName = access.user.data();
  session.securityNameLen = access.user.size();
  session.securityAuthProto =
      sc_get_auth_oid(kAuthProtocols.at(access.auth_protocol), &session.securityAuthProtoLen);
  const auto derive = [&](const std::string& password, u_char* key, size_t& length) {
    length = USM_AUTH_KU_LEN;
    if (generate_Ku(session.securityAuthProto, static_cast<u_int>(session.securityAuthProtoLen),
                    reinterpret_cast<const u_char*>(password.data()), password.size(), key,
                    &length) != SNMPERR_SUCCESS)
      throw SnmpFailure("no key can be made from the password");
  };
  derive(access.auth_password, session.securityAuthKey, session.securityAuthKeyLen);
  session.securityLevel =
      access.privacy_password.empty() ? SNMP_SEC_LEVEL_AUTHNOPRIV : SNMP_SEC_LEVEL_AUTHPRIV;
  if (access.privacy_password.empty()) return;
  session.securityPrivProto = usmAESPrivProtocol;
  session.securityPrivProtoLen = OID_LENGTH(usmAESPrivProtocol);
  derive(access.privacy_password, session.securityPrivKey, session.securityPrivKeyLen);
}

}  // namespace

bool is_auth_protocol(const std::string& name) { return kAuthProtocols.contains(name); }

SnmpSession open_session(const Address& agent, SnmpAccess access, int retries) {
  start_snmp();
  std::string peer = (agent.is_ipv6() ? "udp6:" : "udp:") + agent.text();
  constexpr std::array<long, 3> kVersions = {SNMP_VERSION_1, SNMP_VERSION_2c, SNMP_VERSION_3};
  netsnmp_session settings;
  snmp_sess_init(&settings);
  settings.peername = peer.data();
  settings.version = kVersions[static_cast<size_t>(access.version)];
  settings.timeout = static_cast<long>(1e6 * access.timeout_s);
  settings.retries = retries;
  settings.community = reinterpret_cast<u_char*>(access.community.data());
  settings.community_len = access.community.size();
  if (settings.version == SNMP_VERSION_3) secure(settings, access);
  SnmpSession session(snmp_sess_open(&settings), snmp_sess_close);
  if (!session) throw SnmpFailure(snmp_api_errstring(settings.s_snmp_errno));
  return session;
}

}  // namespace greenveil

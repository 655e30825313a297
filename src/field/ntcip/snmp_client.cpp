#include "greenveil/field/ntcip/snmp_client.hpp"

#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/ntcip/snmp_session.hpp"
#include "greenveil/formats/toml_file.hpp"

namespace greenveil {
namespace {

constexpr int kRetries = 2;
constexpr int kAccessFileVersion = 1;

std::string password_in(const TomlValue& value) {
  if (value.text().size() < USM_LENGTH_P_MIN)
    value.refuse(fmt::format("must have at least {} characters", USM_LENGTH_P_MIN));
  return value.text();
}

}  // namespace

SnmpAccess read_snmp_access(const std::filesystem::path& path) {
  require_private(path);
  const TomlValue file = [&] {
    try {
      return read_toml(path, kAccessFileVersion);
    } catch (const InputError& error) {
      // The parser's own words may quote a password.
      const std::string_view message = error.what();
      const size_t line = message.find(": line ");
      if (line == std::string_view::npos) throw;
      reject("{}: cannot be read; text goes in quotes", message.substr(0, message.find(':', line + 1)));
    }
  }();
  file.allow_only({"format_version", "version", "community", "user", "auth_protocol", "auth_password",
                   "privacy_password"});
  SnmpAccess access;
  if (const TomlValue* version = file.find("version"))
    access.version = static_cast<SnmpAccess::Version>(version->choice({"1", "2c", "3"}));
  if (access.version != SnmpAccess::Version::kV3) {
    access.community = file["community"].text();
    return access;
  }
  access.user = file["user"].text();
  access.auth_password = password_in(file["auth_password"]);
  if (const TomlValue* password = file.find("privacy_password"))
    access.privacy_password = password_in(*password);
  if (const TomlValue* protocol = file.find("auth_protocol")) {
    access.auth_protocol = lower_case(protocol->text());
    if (!is_auth_protocol(access.auth_protocol)) protocol->refuse("must be md5, sha, sha-256 or sha-512");
  }
  return access;
}

long number_in(const SnmpValue& value, const Oid& name) {
  if (!std::holds_alternative<long>(value))
    throw SnmpFailure("the cabinet has no integer at " + dotted(name));
  return std::get<long>(value);
}

class SnmpClient::Session {
 public:
  Session(const Address& agent, SnmpAccess access)
      : handle_(open_session(agent, std::move(access), kRetries)) {}

  Pdu exchange(Pdu request) {
    netsnmp_pdu* response = nullptr;
    const int status = snmp_sess_synch_response(handle_.get(), request.release(), &response);
    Pdu owned(response, snmp_free_pdu);
    if (status == STAT_SUCCESS) return owned;
    throw SnmpFailure(status == STAT_TIMEOUT
                          ? "no answer"
                          : snmp_api_errstring(snmp_sess_session(handle_.get())->s_snmp_errno));
  }

 private:
  SnmpSession handle_;
};

SnmpClient::SnmpClient(Address agent, SnmpAccess access)
    : agent_(std::move(agent)), access_(std::move(access)) {}

SnmpClient::~SnmpClient() = default;

SnmpClient::Session& SnmpClient::session() {
  if (!session_) session_ = std::make_unique<Session>(agent_, access_);
  return *session_;
}

std::vector<SnmpValue> SnmpClient::get(const std::vector<Oid>& names) {
  if (names.empty()) return {};
  Session& open = session();
  Pdu request(snmp_pdu_create(SNMP_MSG_GET), snmp_free_pdu);
  for (const Oid& name : names) add_variable(*request, name, {});
  const Pdu response = open.exchange(std::move(request));
  if (response->errstat == SNMP_ERR_NOSUCHNAME && response->errindex >= 1 &&
      std::cmp_less_equal(response->errindex, names.size())) {
    // Version 1 fails the whole request for one missing object.
    std::vector<Oid> others = names;
    others.erase(others.begin() + response->errindex - 1);
    std::vector<SnmpValue> values = get(others);
    values.emplace(values.begin() + response->errindex - 1);
    return values;
  }
  if (response->errstat != SNMP_ERR_NOERROR)
    throw SnmpFailure(snmp_errstring(static_cast<int>(response->errstat)));
  std::vector<SnmpValue> values;
  for (const netsnmp_variable_list* variable = response->variables; variable != nullptr;
       variable = variable->next_variable)
    values.push_back(value_of(*variable));
  if (values.size() != names.size()) throw SnmpFailure("an answer to another question");
  return values;
}

void SnmpClient::set(const std::vector<std::pair<Oid, long>>& values) {
  Session& open = session();
  Pdu request(snmp_pdu_create(SNMP_MSG_SET), snmp_free_pdu);
  for (const auto& [name, value] : values) add_variable(*request, name, value);
  const Pdu response = open.exchange(std::move(request));
  if (response->errstat != SNMP_ERR_NOERROR)
    throw SnmpFailure(snmp_errstring(static_cast<int>(response->errstat)));
}

}  // namespace greenveil

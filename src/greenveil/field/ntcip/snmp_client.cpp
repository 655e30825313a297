#include "greenveil/field/ntcip/snmp_client.hpp"

#include <algorithm>
#include <chrono>
#include <numeric>
#include <span>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/ntcip/snmp_session.hpp"
#include "greenveil/formats/toml_file.hpp"

namespace greenveil {
namespace {

constexpr int kAccessFileVersion = 1;

/// So many of NTCIP's integers fit the 484 bytes that every agent must take. It may drop more without a word.
constexpr size_t kMostVariablesAsked = 16;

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
  Session(const Address& agent, const SnmpAccess& access, int tries)
      : handle_(open_session(agent, access, tries - 1)), timeout_(access.timeout_s) {}

  /// Of the latest request.
  void require_success(long error) const {
    if (error != SNMP_ERR_NOERROR) throw SnmpRefusal(snmp_errstring(static_cast<int>(error)), was_resent_);
  }

  Pdu read(const std::vector<Oid>& names, std::span<const size_t> places) {
    Pdu request(snmp_pdu_create(SNMP_MSG_GET), snmp_free_pdu);
    for (const size_t place : places) add_variable(*request, names[place], {});
    return exchange(std::move(request));
  }

  /// The agent's error status.
  long write(std::span<const SnmpWrites::value_type> values) {
    Pdu request(snmp_pdu_create(SNMP_MSG_SET), snmp_free_pdu);
    for (const auto& [name, value] : values) add_variable(*request, name, value);
    return exchange(std::move(request))->errstat;
  }

 private:
  Pdu exchange(Pdu request) {
    netsnmp_pdu* response = nullptr;
    const auto start = std::chrono::steady_clock::now();
    const int status = snmp_sess_synch_response(handle_.get(), request.release(), &response);
    was_resent_ = std::chrono::steady_clock::now() - start >= timeout_;
    Pdu owned(response, snmp_free_pdu);
    if (status == STAT_SUCCESS) return owned;
    throw SnmpFailure(status == STAT_TIMEOUT
                          ? "no answer"
                          : snmp_api_errstring(snmp_sess_session(handle_.get())->s_snmp_errno));
  }

  SnmpSession handle_;
  std::chrono::duration<double> timeout_;
  bool was_resent_ = false;
};

SnmpClient::SnmpClient(Address agent, SnmpAccess access, int tries)
    : agent_(std::move(agent)),
      access_(std::move(access)),
      tries_(tries),
      most_variables_(kMostVariablesAsked) {}

SnmpClient::~SnmpClient() = default;

SnmpClient::Session& SnmpClient::session() {
  if (!session_) session_ = std::make_unique<Session>(agent_, access_, tries_);
  return *session_;
}

std::vector<SnmpValue> SnmpClient::get(const std::vector<Oid>& names) {
  std::vector<SnmpValue> values(names.size());
  std::vector<size_t> unread(names.size());
  std::iota(unread.begin(), unread.end(), 0);
  bool singly = false;
  while (!unread.empty()) {
    const size_t count = singly ? 1 : std::min(most_variables_, unread.size());
    const Pdu response = session().read(names, std::span(unread).first(count));
    if (response->errstat == SNMP_ERR_TOOBIG && count > 1) {
      most_variables_ = count / 2;
    } else if (response->errstat == SNMP_ERR_NOSUCHNAME) {
      // Version 1 fails the whole request for one missing object, and not every agent says which.
      const long culprit = count == 1 ? 1 : response->errindex;
      if (culprit >= 1 && std::cmp_less_equal(culprit, count)) {
        unread.erase(unread.begin() + culprit - 1);
      } else {
        singly = true;
      }
    } else {
      session().require_success(response->errstat);
      const netsnmp_variable_list* variable = response->variables;
      for (const size_t place : std::span(unread).first(count)) {
        if (variable == nullptr ||
            !std::ranges::equal(names[place], std::span(variable->name, variable->name_length)))
          throw SnmpFailure("an answer to another question");
        values[place] = value_of(*variable);
        variable = variable->next_variable;
      }
      unread.erase(unread.begin(), unread.begin() + static_cast<long>(count));
    }
  }
  return values;
}

void SnmpClient::set(const SnmpWrites& values) { session().require_success(session().write(values)); }

void SnmpClient::set_in_parts(const SnmpWrites& values) {
  for (std::span unwritten(values); !unwritten.empty();) {
    const size_t count = std::min(most_variables_, unwritten.size());
    const long error = session().write(unwritten.first(count));
    if (error == SNMP_ERR_TOOBIG && count > 1) {
      most_variables_ = count / 2;
    } else {
      session().require_success(error);
      unwritten = unwritten.subspan(count);
    }
  }
}

}  // namespace greenveil

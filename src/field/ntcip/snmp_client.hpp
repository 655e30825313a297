#pragma once

#include <filesystem>
#include <memory>
#include <stdexcept>
#include <utility>

#include "greenveil/field/ntcip/snmp.hpp"
#include "greenveil/field/service/address.hpp"

namespace greenveil {

struct SnmpAccess {
  enum class Version { kV1, kV2c, kV3 };

  Version version = Version::kV2c;
  std::string community = "public";
  std::string user;
  std::string auth_protocol = "sha";
  std::string auth_password;
  std::string privacy_password;  ///< For AES. With none, messages are signed but not encrypted.
  double timeout_s = 0.2;
};

/// From a private TOML file with `version`, and `community` or `user` and its passwords. Throws InputError.
[[nodiscard]] SnmpAccess read_snmp_access(const std::filesystem::path& file);

/// The agent did not answer, or answered with an error.
class SnmpFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws SnmpFailure unless the value of `name` is an integer.
[[nodiscard]] long number_in(const SnmpValue& value, const Oid& name);

/// Each call waits for its answer through three tries, and throws SnmpFailure.
class SnmpClient : public SnmpReader {
 public:
  SnmpClient(Address agent, SnmpAccess access);
  ~SnmpClient() override;

  [[nodiscard]] std::vector<SnmpValue> get(const std::vector<Oid>& names) override;
  void set(const std::vector<std::pair<Oid, long>>& values);

 private:
  class Session;
  Session& session();

  Address agent_;
  SnmpAccess access_;
  std::unique_ptr<Session> session_;
};

}  // namespace greenveil

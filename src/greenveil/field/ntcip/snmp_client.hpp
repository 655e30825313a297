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

  Version version = Version::kV1;  ///< The only one that every cabinet speaks.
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

/// The agent answered, but with an error.
class SnmpRefusal : public SnmpFailure {
 public:
  explicit SnmpRefusal(const std::string& error, bool resent = false)
      : SnmpFailure(error), was_resent(resent) {}

  bool was_resent;  ///< Then an earlier try, whose answer was lost, may have been carried out.
};

/// Throws SnmpFailure unless the value of `name` is an integer.
[[nodiscard]] long number_in(const SnmpValue& value, const Oid& name);

using SnmpWrites = std::vector<std::pair<Oid, long>>;

/// An agent's objects, to read and to write. Every call throws SnmpFailure.
class SnmpManager : public SnmpReader {
 public:
  /// All or none, in one request.
  virtual void set(const SnmpWrites& values) = 0;

  /// In order, in as many requests as the agent needs. A failure may leave the first of them written.
  virtual void set_in_parts(const SnmpWrites& values) = 0;
};

constexpr int kUsualSnmpTries = 3;

/// Each request waits for its answer through `tries`. One that the agent finds too big is split.
class SnmpClient : public SnmpManager {
 public:
  SnmpClient(Address agent, SnmpAccess access, int tries = kUsualSnmpTries);
  ~SnmpClient() override;

  [[nodiscard]] std::vector<SnmpValue> get(const std::vector<Oid>& names) override;
  void set(const SnmpWrites& values) override;
  void set_in_parts(const SnmpWrites& values) override;

 private:
  class Session;
  Session& session();

  Address agent_;
  SnmpAccess access_;
  int tries_;
  std::unique_ptr<Session> session_;
  size_t most_variables_;  ///< In one request.
};

}  // namespace greenveil

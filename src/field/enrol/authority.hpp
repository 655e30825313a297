#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "greenveil/field/enrol/certificates.hpp"
#include "greenveil/field/enrol/registry.hpp"
#include "greenveil/field/service/address.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"

namespace greenveil {

constexpr double kDefaultCertificateDays = 365;

/// The enrolment authority's folder, from which every other party's is issued.
class Authority {
 public:
  /// Throws InputError if there is one there already.
  static void create(const std::filesystem::path& folder);

  /// Throws InputError if there is none.
  explicit Authority(std::filesystem::path folder, double certificate_days = kDefaultCertificateDays);

  /// Each writes a key folder. Issuing again to the same folder renews its certificate.
  void issue_broker(const std::filesystem::path& out, const Address& listen,
                    std::vector<std::string> hosts) const;
  void issue_datacentre(const std::filesystem::path& out) const;
  void issue_control(const std::filesystem::path& out, const std::string& junction) const;
  void issue_vehicle(const std::filesystem::path& out, const std::string& name);

  [[nodiscard]] Registry& registry() { return registry_; }
  [[nodiscard]] SigningKey signing_key() const;
  [[nodiscard]] BoxKey enrolment_key() const;

 private:
  void hand_out(const std::filesystem::path& out, const Certified& certified) const;

  std::filesystem::path folder_;
  double days_;
  Certified root_;
  Registry registry_;
};

}  // namespace greenveil

#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "greenveil/field/enrol/certificates.hpp"
#include "greenveil/field/enrol/own_keys.hpp"
#include "greenveil/field/enrol/registry.hpp"
#include "greenveil/field/service/address.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/servers.hpp"
#include "greenveil/vehicle/priority/public_credential.hpp"

namespace greenveil {

constexpr double kDefaultCertificateDays = 365;

/// The enrolment authority's folder. It signs the other parties' keys, and holds none of them.
class Authority {
 public:
  struct Order {
    Party party = Party::kBroker;
    std::filesystem::path out;
    std::string name;  ///< A vehicle's, or a control centre's junction.
    Address listen;    ///< A broker's, with the names by which it is reached.
    std::vector<std::string> hosts;
    std::optional<KeyRequest> request;  ///< With none, the party's keys are made in `out`.
    PublicVehicle public_vehicle = {};
  };

  /// Throws InputError if there is one there already.
  static void create(const std::filesystem::path& folder);

  /// Throws InputError if there is none.
  explicit Authority(std::filesystem::path folder, double certificate_days = kDefaultCertificateDays);

  /// Writes a key folder, or for a request the part of it that the authority gives. Issuing again to the same
  /// folder renews its certificate. Throws InputError.
  void issue(const Order& order);

  /// Revokes a service's or a public vehicle's certificate, given as a file or a key folder, or all that were
  /// issued to a name. Any other with one of the same keys goes too, and a server's signing key is no longer
  /// named. Returns how many were revoked. Throws InputError.
  size_t revoke_certificates(const std::string& file_or_name);

  /// As they are now, which another process may have changed.
  [[nodiscard]] Servers servers() const;

  /// Whether the folder is of version 1, and still holds the signing key that it made for the data centre.
  [[nodiscard]] bool holds_the_centres_key() const;

  [[nodiscard]] Registry& registry() { return registry_; }
  [[nodiscard]] SigningKey signing_key() const;
  [[nodiscard]] BoxKey enrolment_key() const;

 private:
  void keep_public_vehicles_apart(const Order& order, const KeyRequest& request);
  [[nodiscard]] OwnKeys keys_for(const Order& order) const;
  [[nodiscard]] std::string certify(const Order& order, const KeyRequest& request);
  [[nodiscard]] CertificateFacts read_certificate(const std::filesystem::path& file_or_folder) const;
  /// Throws InputError if the key cannot be named.
  [[nodiscard]] Servers with_server(Party party, const PublicKey& key) const;
  void publish(Servers servers);
  void write_revocation_list(const std::filesystem::path& folder);

  std::filesystem::path folder_;
  double days_;
  Certified root_;
  Registry registry_;
};

}  // namespace greenveil

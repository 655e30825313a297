#pragma once

#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/privacy/secure/crypto.hpp"
#include "greenveil/signal/road_users.hpp"

// What the authority says of public vehicles. Unlike a pseudonym, it names the vehicle to all who see it.

namespace greenveil {

enum class PublicRole : uint8_t { kBus, kTram, kPolice, kFire, kAmbulance, kTruck };

/// In the order of the enumerators.
[[nodiscard]] const std::vector<std::string>& public_role_names();

/// By SAE J2735, in which buses and trams are both transit.
[[nodiscard]] int role_number_of(PublicRole role);
[[nodiscard]] RoadUser kind_of(PublicRole role);

struct PublicVehicle {
  std::string operator_id;
  std::string id;
  PublicRole role = PublicRole::kBus;

  /// OPERATOR:ID, which is unique.
  [[nodiscard]] std::string name() const { return operator_id + ":" + id; }
  /// The name in its certificate, by which the broker knows it.
  [[nodiscard]] std::string user() const { return "p-" + name(); }
};

/// Throws InputError unless both ids are safe in a topic, and together fit a certificate.
void validate(const PublicVehicle& vehicle);

struct PublicCredential {
  PublicVehicle vehicle;
  PublicKey key{};
  uint64_t expires_s = 0;  ///< Unix time.
  Signature signature{};

  [[nodiscard]] bool is_from(const PublicKey& authority) const;
  [[nodiscard]] bool has_expired(double now_s) const { return now_s >= static_cast<double>(expires_s); }
};

[[nodiscard]] PublicCredential issue_public_credential(const SigningKey& authority,
                                                       const PublicVehicle& vehicle, const PublicKey& key,
                                                       uint64_t expires_s);

[[nodiscard]] Json to_json(const PublicCredential& credential);

/// Does not check its signature. Throws InputError.
[[nodiscard]] PublicCredential public_credential_from(const Json& json);

/// As many as fit one message.
constexpr size_t kMostRevokedKeys = 10'000;

[[nodiscard]] Bytes sign_revoked_keys(const std::vector<PublicKey>& keys, const SigningKey& authority);

/// Throws BadMessage unless the authority signed it.
[[nodiscard]] std::vector<PublicKey> open_revoked_keys(ByteView message, const PublicKey& authority);

}  // namespace greenveil

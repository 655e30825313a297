#include "greenveil/vehicle/priority/public_credential.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "greenveil/base/text.hpp"
#include "greenveil/privacy/servers.hpp"
#include "greenveil/signal/site/site.hpp"
#include "greenveil/vehicle/priority/json_fields.hpp"
#include "greenveil/vehicle/priority/signed_line.hpp"

namespace greenveil {
namespace {

constexpr int kCredentialVersion = 1;
constexpr int kRevokedKeysVersion = 1;
constexpr std::string_view kCredentialDomain = "greenveil public vehicle 1";
constexpr std::string_view kRevokedKeysDomain = "greenveil revoked public vehicles 1";

/// A certificate's name holds 64 characters.
constexpr size_t kLongestOperatorId = 24;
constexpr size_t kLongestVehicleId = 32;
constexpr uint64_t kLatestExpiryS = 100'000'000'000;

const std::string& role_name_of(PublicRole role) { return public_role_names()[static_cast<size_t>(role)]; }

std::string statement_of(const PublicCredential& credential) {
  const PublicVehicle& vehicle = credential.vehicle;
  return fmt::format("{} {} {} {} {}", vehicle.operator_id, vehicle.id, role_name_of(vehicle.role),
                     to_hex(credential.key), credential.expires_s);
}

}  // namespace

const std::vector<std::string>& public_role_names() {
  static const std::vector<std::string> names = {"bus", "tram", "police", "fire", "ambulance", "truck"};
  return names;
}

int role_number_of(PublicRole role) {
  constexpr std::array kNumbers = {16, 16, 12, 13, 14, 9};
  return kNumbers[static_cast<size_t>(role)];
}

RoadUser kind_of(PublicRole role) {
  if (role == PublicRole::kBus || role == PublicRole::kTruck) return RoadUser::kBus;
  return role == PublicRole::kTram ? RoadUser::kTram : RoadUser::kEmergency;
}

void validate(const PublicVehicle& vehicle) {
  const auto require_plain = [](const char* what, const std::string& id, size_t longest) {
    if (!is_plain_name(id) || id.size() > longest)
      reject("{} must be 1 to {} letters, digits, '_', '.' or '-'", what, longest);
  };
  require_plain("the operator", vehicle.operator_id, kLongestOperatorId);
  require_plain("the vehicle's name", vehicle.id, kLongestVehicleId);
}

bool PublicCredential::is_from(const PublicKey& authority) const {
  const std::string statement = statement_of(*this);
  return SignedLine{statement, signature}.is_from(authority, kCredentialDomain);
}

PublicCredential issue_public_credential(const SigningKey& authority, const PublicVehicle& vehicle,
                                         const PublicKey& key, uint64_t expires_s) {
  validate(vehicle);
  PublicCredential credential{vehicle, key, expires_s};
  credential.signature = signature_of(statement_of(credential), authority, kCredentialDomain);
  return credential;
}

Json to_json(const PublicCredential& credential) {
  return {{"format_version", kCredentialVersion},
          {"operator", credential.vehicle.operator_id},
          {"vehicle", credential.vehicle.id},
          {"role", role_name_of(credential.vehicle.role)},
          {"key", to_hex(credential.key)},
          {"expires_s", credential.expires_s},
          {"signature", to_hex(credential.signature)}};
}

PublicCredential public_credential_from(const Json& json) {
  require_format_version(json, kCredentialVersion);
  const std::vector<std::string>& roles = public_role_names();
  const auto role = std::ranges::find(roles, text_field(json, "role"));
  if (role == roles.end()) reject("role must be one of {}", join(roles, ", "));
  PublicCredential credential{{text_field(json, "operator"), text_field(json, "vehicle"),
                               static_cast<PublicRole>(role - roles.begin())},
                              public_key_from(field_of(json, "key"), "key"),
                              whole_field(json, "expires_s", 0, kLatestExpiryS)};
  validate(credential.vehicle);
  if (!from_hex(text_field(json, "signature"), credential.signature)) reject("signature is not a signature");
  return credential;
}

Bytes sign_revoked_keys(const std::vector<PublicKey>& keys, const SigningKey& authority) {
  Json json = {{"format_version", kRevokedKeysVersion}, {"keys", Json::array()}};
  for (const PublicKey& key : keys) json["keys"].push_back(to_hex(key));
  return sign_line(to_text(json, -1), authority, kRevokedKeysDomain);
}

std::vector<PublicKey> open_revoked_keys(ByteView message, const PublicKey& authority) {
  try {
    const SignedLine parts = SignedLine::from(message);
    expect(parts.is_from(authority, kRevokedKeysDomain), "wrongly signed");
    const Json json = parse_message(parts.line);
    require_format_version(json, kRevokedKeysVersion);
    std::vector<PublicKey> keys;
    for (const Json& key : field_of(json, "keys")) keys.push_back(public_key_from(key, "one of the keys"));
    return keys;
  } catch (const InputError& error) {
    throw BadMessage(error.what());
  }
}

}  // namespace greenveil

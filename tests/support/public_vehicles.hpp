#pragma once

#include "greenveil/vehicle/priority/priority_unit.hpp"

namespace greenveil::test {

/// Midday on 1 June 2026.
constexpr double kMiddayS = 1'780'315'200;

/// The reference junction's first links from the west.
constexpr uint8_t kLeftFromTheWest = 9;
constexpr uint8_t kThroughFromTheWest = 10;

inline SigningKey key_named(const std::string& name) {
  Random random(1, name);
  return SigningKey(draw_key_seed(random));
}

/// A public vehicle that signs whatever a test puts in its requests.
struct Asker {
  Asker(const SigningKey& authority, const std::string& id, PublicRole role, double now_s = kMiddayS)
      : key(key_named(id)),
        credential(issue_public_credential(authority, {"metro", id, role}, key.public_key(),
                                           static_cast<uint64_t>(now_s) + 3600)) {}

  /// To go straight on from the west of the reference junction, in 20 s.
  [[nodiscard]] SignalRequest request(double now_s, RequestType type = RequestType::kNew,
                                      int sequence = 0) const {
    return {"reference",
            now_s,
            type,
            {1,
             static_cast<uint8_t>(sequence),
             role_number_of(credential.vehicle.role),
             {AccessPoint::Kind::kConnection, kThroughFromTheWest},
             std::nullopt,
             now_s + 20,
             4},
            {std::nullopt, {-300, -5}, 13, 90},
            credential};
  }

  [[nodiscard]] Publication sent(const SignalRequest& request) const {
    return {topics::of_priority_request("reference", request.credential.vehicle.user()),
            sign_request(request, key)};
  }

  SigningKey key;
  PublicCredential credential;
};

}  // namespace greenveil::test

#pragma once

#include <optional>
#include <string>

#include "greenveil/vehicle/priority/public_credential.hpp"
#include "greenveil/vehicle/priority/public_fix.hpp"

// SAE J2735's signal request message (SRM), as JSON with that standard's numbers.

namespace greenveil {

constexpr size_t kMaxSignalRequestBytes = 2048;
/// A sequence number wraps to 0 here.
constexpr int kSequenceNumbers = 128;

[[nodiscard]] constexpr uint8_t next_in_sequence(uint8_t number) {
  return static_cast<uint8_t>((number + 1) % kSequenceNumbers);
}

enum class RequestType : uint8_t { kNew = 1, kUpdate, kCancel };

/// Where a vehicle enters or leaves a junction.
struct AccessPoint {
  enum class Kind : uint8_t { kLane, kApproach, kConnection };

  Kind kind = Kind::kConnection;
  uint8_t number = 0;  ///< A connection is a link of the published geometry.

  bool operator==(const AccessPoint&) const = default;
};

/// What a request says and the status echoes.
struct RequestTerms {
  uint8_t request_id = 0;
  uint8_t sequence = 0;
  int role = 0;  ///< As claimed.
  AccessPoint in;
  std::optional<AccessPoint> out;
  double arrival_s = 0;   ///< Unix time.
  double duration_s = 0;  ///< By how much later it may be.
};

struct SignalRequest {
  std::string junction;
  double time_s = 0;  ///< Unix time, to the millisecond.
  RequestType type = RequestType::kNew;
  RequestTerms terms;
  Fix position;
  PublicCredential credential;
};

[[nodiscard]] Json to_json(const RequestTerms& terms);

/// An arrival is a minute of some year, which is taken for the one nearest to `time_s`. Throws InputError.
[[nodiscard]] RequestTerms request_terms_from(const Json& json, double time_s);

/// A message's `time_ms`, in seconds. Throws InputError.
[[nodiscard]] double message_time_s(const Json& json);

[[nodiscard]] Bytes sign_request(const SignalRequest& request, const SigningKey& key);

/// Checks its form alone. Throws InputError.
[[nodiscard]] SignalRequest decode_signal_request(ByteView message);

/// Of a message that decodes.
[[nodiscard]] bool request_is_signed_by(const PublicKey& key, ByteView message);

}  // namespace greenveil

#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "greenveil/privacy/secure/credential.hpp"

// What passes between the enrolment authority and a vehicle. Every decoder throws BadMessage.

namespace greenveil {

/// In the field a slot is one second of Unix time, and a pseudonym serves one round in it.
[[nodiscard]] inline uint32_t slot_at(double unix_s) {
  return static_cast<uint32_t>(std::floor(unix_s + 1e-6));
}

/// How far two parties' clocks may differ.
constexpr uint32_t kClockLeewaySlots = 2;

[[nodiscard]] inline bool is_current(uint64_t slot, double unix_s) {
  return slot <= slot_at(unix_s) + kClockLeewaySlots && slot + kClockLeewaySlots >= slot_at(unix_s);
}

constexpr size_t kMostKeysInARequest = 300;

/// The public keys that every party is given beforehand.
struct TrustAnchors {
  PublicKey authority{};  ///< Signs credentials and geometry.
  PublicKey enrolment{};  ///< Requests are encrypted to it.
  PublicKey centre{};
};

/// One key for each slot from `first_slot` on.
struct EnrolRequest {
  uint32_t first_slot = 0;
  std::vector<PublicKey> keys;
};

/// The signatures for the last keys of a request: those whose slots the vehicle had not been given yet.
struct EnrolGrant {
  uint32_t first_slot = 0;
  std::vector<Signature> signatures;
};

/// `one_time` must be a new key. It hides from the broker who asks, and for which keys.
[[nodiscard]] Bytes seal_request(const EnrolRequest& request, const SigningKey& identity, BoxKey& one_time,
                                 const PublicKey& enrolment);

struct OpenedRequest {
  PublicKey one_time{};
  PublicKey identity{};
  EnrolRequest request;
};

[[nodiscard]] OpenedRequest open_request(ByteView message, BoxKey& enrolment);

/// Seal at most one grant for a one-time key: a second would reuse its nonce.
[[nodiscard]] Bytes seal_grant(const EnrolGrant& grant, BoxKey& enrolment, const PublicKey& one_time);
[[nodiscard]] EnrolGrant open_grant(ByteView message, BoxKey& one_time, const PublicKey& enrolment);

[[nodiscard]] std::string grant_topic(const PublicKey& one_time);

/// One line of text, and then a line with the authority's signature of it in hexadecimal.
[[nodiscard]] Bytes sign_geometry(std::string_view line, const SigningKey& authority);
[[nodiscard]] std::string_view open_geometry(ByteView message, const PublicKey& authority);

}  // namespace greenveil

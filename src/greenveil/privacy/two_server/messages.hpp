#pragma once

#include <optional>

#include "greenveil/privacy/prio3/histogram.hpp"
#include "greenveil/privacy/secure/messages.hpp"

// The messages of a two-server round. Every decoder throws BadMessage, and none checks who sent the bytes.

namespace greenveil::two_server {

constexpr uint8_t kVersion = 1;
constexpr size_t kMaxRequestBytes = size_t{16} << 20;

/// Prio3's numbers for the servers.
constexpr size_t kLeader = 0;
constexpr size_t kHelper = 1;

/// In the order sent.
enum class Type : uint8_t {
  kOffer = 1,   ///< From the helper, signed: the key of its present run.
  kInvitation,  ///< From the leader to all, signed: the query, the offer, and the leader's key.
  kReport,      ///< A vehicle's one message.
  kRequest,     ///< To the helper: the invitation, and the helper's part of each report.
  kAnswer,      ///< To the leader: which reports hold, and the helper's noisy share of their sum.
};

/// None unless it starts as a two-server message of this version does.
[[nodiscard]] std::optional<Type> type_of(ByteView message);

/// The secret half of `key` lives only in the memory of one run of one helper. So no other run, restored or
/// side by side, can open a report that was sealed to it.
struct Offer {
  PublicKey helper{};  ///< The signing key that the authority names.
  PublicKey key{};
  uint32_t last_slot = 0;
  Signature signature{};
};

[[nodiscard]] Offer sign_offer(const SigningKey& helper, const PublicKey& key, uint32_t last_slot);

/// Throws BadMessage unless one of `helpers` signed it, for that slot or later.
void check_offer(const Offer& offer, std::span<const PublicKey> helpers, uint32_t slot, Trust& trust);

[[nodiscard]] Bytes encode(const Offer& offer);
[[nodiscard]] Offer decode_offer(ByteView message);

struct Invitation {
  RoundId round;
  PublicKey leader_key{};
  Offer offer;
  Query query;
};

/// Without the signature, which follows it in a message.
[[nodiscard]] Bytes encode(const Invitation& invitation);
[[nodiscard]] Invitation decode_invitation(ByteView unsigned_message);

/// What both servers see of a report.
struct ReportHead {
  PublicKey sender{};
  prio3::Nonce nonce{};
  std::array<uint8_t, 2 * prio3::kSeedBytes> public_share{};
};

struct Report {
  ReportHead head;
  uint32_t slot = 0;  ///< These two and the sender make up its credential.
  Signature signature{};
  std::array<Bytes, 2> boxes;  ///< By server: its input share, sealed.

  [[nodiscard]] Credential credential() const { return {head.sender, slot, signature}; }
};

[[nodiscard]] Bytes encode(const Report& report);
[[nodiscard]] Report decode_report(ByteView message, const prio3::Histogram& histogram);

/// One report as the leader passes it on.
struct Forwarded {
  ReportHead head;
  Bytes helper_box;
  Bytes verifier_share;  ///< The leader's.
};

[[nodiscard]] size_t forwarded_bytes(const prio3::Histogram& histogram);
[[nodiscard]] Bytes encode(const std::vector<Forwarded>& reports);
[[nodiscard]] std::vector<Forwarded> decode_forwarded(ByteView body, const prio3::Histogram& histogram);

/// The views point into the message.
struct Request {
  ByteView invitation;
  ByteView sealed_reports;
};

[[nodiscard]] Bytes encode(const Request& request);
[[nodiscard]] Request decode_request(ByteView message);

/// What an answer holds.
struct Verdicts {
  std::vector<std::optional<prio3::Seed>> messages;  ///< Prio3's for each report, or none if it is rejected.
  prio3::Vector noisy_share;
};

[[nodiscard]] Bytes encode(const Verdicts& verdicts);
[[nodiscard]] Verdicts decode_verdicts(ByteView body, size_t reports, size_t cells);

[[nodiscard]] Bytes encode_answer(ByteView sealed_verdicts);
[[nodiscard]] ByteView decode_answer(ByteView message);

}  // namespace greenveil::two_server

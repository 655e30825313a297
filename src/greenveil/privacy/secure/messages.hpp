#pragma once

#include <string>
#include <vector>

#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/secure/credential.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"

// The messages of a secure round. Every decoder throws BadMessage, and none checks who sent the bytes.

namespace greenveil {

constexpr uint8_t kProtocolVersion = 1;
constexpr size_t kMaxMessageBytes = size_t{5} << 20;
constexpr size_t kMaxJunctionIdBytes = 1024;

/// In the order sent. Odd ones come from the data centre, and even ones answer them.
enum class MessageType : uint8_t {
  kInvitation = 1,  ///< To all, signed: the query.
  kJoin,            ///< A credential, and proof of its key.
  kRoster,          ///< To all, signed: who joined, and the committee's credentials.
  kShares,          ///< One encrypted share of the noisy answer for each member.
  kBundle,          ///< To a member: its shares from all who delivered.
  kEndorsement,     ///< For each other member, proof of which set of vehicles this one holds.
  kEndorsements,    ///< To a member: those addressed to it.
  kTotal,           ///< The sum of the member's shares.
};
constexpr int kMessageTypes = 8;

struct Envelope {
  MessageType type = MessageType::kInvitation;
  uint16_t place = 0;  ///< On the roster, of the vehicle that sends or receives it. 0 before there is one.
  ByteView body;
};

[[nodiscard]] Bytes encode(const Envelope& envelope);
[[nodiscard]] Envelope decode_envelope(ByteView message);

/// The signature covers the whole envelope.
[[nodiscard]] Bytes encode_signed(MessageType type, ByteView body, const SigningKey& key);
[[nodiscard]] ByteView open_signed(ByteView message, MessageType type, Trust& trust);

struct RoundId {
  std::string junction;
  uint64_t number = 0;  ///< Rises with each round at the junction.
  uint32_t slot = 0;    ///< The time slot whose credentials count.
};

struct Invitation {
  RoundId round;
  PublicKey centre_key{};
  Query query;
};

[[nodiscard]] Bytes encode(const Invitation& invitation);
[[nodiscard]] Invitation decode_invitation(ByteView body);

/// A vehicle's lot in a round. The roster is in rising order of lots, so the lowest make up the committee.
[[nodiscard]] uint64_t lot_of(const RoundId& round, const PublicKey& key);

struct Roster {
  Digest invitation{};
  RoundShape shape;
  std::vector<uint64_t> lots;
  std::vector<Credential> committee;
};

[[nodiscard]] Bytes encode(const Roster& roster);
[[nodiscard]] Roster decode_roster(ByteView body);

/// One item of a bundle or a list of endorsements: something sealed by the vehicle at `place`.
struct Relayed {
  uint16_t place = 0;
  Credential credential;  ///< Sent only for places past the committee.
  ByteView sealed;
};

[[nodiscard]] Bytes encode(const std::vector<Relayed>& items, const RoundShape& shape);
[[nodiscard]] std::vector<Relayed> decode_relayed(ByteView body, const RoundShape& shape,
                                                  size_t sealed_bytes);

[[nodiscard]] Bytes encode(const Elements& elements, const PrimeField& field);
[[nodiscard]] Elements decode_elements(ByteView body, const PrimeField& field, size_t count);

/// The place of the data centre, in labels.
constexpr size_t kCentrePlace = UINT16_MAX;

/// Names one box. `context` is the digest of all that both ends must agree on.
[[nodiscard]] Digest label_of(const Digest& context, MessageType type, size_t from, size_t to);

}  // namespace greenveil

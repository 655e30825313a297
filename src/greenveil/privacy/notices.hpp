#pragma once

#include <optional>
#include <vector>

#include "greenveil/privacy/secure/credential.hpp"

// Messages that go beside a round of either mechanism. A party that does not know them drops them, and loses
// only what they tell. Every decoder throws BadMessage.

namespace greenveil {

enum class Notice : uint8_t {
  kDecline = 1,  ///< From a vehicle that was invited and cannot take part: the road is not empty.
  kEcho,         ///< From the authority, by a vehicle's path: the invitation got through, and so do replies.
  kCredentials,  ///< Before a roster: the credentials of its places past the committee.
};

/// None unless it starts as a notice of this version does.
[[nodiscard]] std::optional<Notice> notice_in(ByteView message);

/// The same bytes from every vehicle, whatever its reason.
[[nodiscard]] Bytes encode_decline();

[[nodiscard]] Bytes encode_echo(ByteView invitation, const SigningKey& authority);
[[nodiscard]] bool echoes(ByteView message, ByteView invitation, const PublicKey& authority);

[[nodiscard]] Bytes encode_credentials(const std::vector<Credential>& credentials);
[[nodiscard]] std::vector<Credential> decode_credentials(ByteView message);

}  // namespace greenveil

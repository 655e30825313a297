#pragma once

#include <optional>

#include "greenveil/privacy/mechanism.hpp"
#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/release.hpp"
#include "greenveil/privacy/secure/wire.hpp"

// What passes between a control centre and the data centre. Decoders throw BadMessage.

namespace greenveil {

constexpr size_t kMaxOrderBytes = size_t{64} << 10;

/// A round is numbered by its slot, so a junction has at most one a second.
struct RoundOrder {
  uint32_t round = 0;
  Query query;
  /// Secure or two-server. With none it is two-server, unless the deployment has no helper.
  std::optional<Mechanism> mechanism;
};

[[nodiscard]] Bytes encode(const RoundOrder& order);
[[nodiscard]] RoundOrder decode_order(ByteView message);

/// As JSON. With no release, the round was aborted.
[[nodiscard]] Bytes encode_outcome(uint32_t round, const std::optional<Release>& release,
                                   Mechanism mechanism = Mechanism::kSecure);

/// Refuses the outcome of another round, and sums that no honest parties could give.
[[nodiscard]] std::optional<Release> decode_outcome(ByteView message, const RoundOrder& order);

}  // namespace greenveil

#pragma once

#include "greenveil/privacy/secure/messages.hpp"

namespace greenveil {

/// How one vehicle's shares travel to the committee, one box for each member.
///
/// All but one of a quorum's shares are free to be random. Sender and member both derive those from their
/// shared key, and the box is empty: it only proves who sent it, and for which roster.
class ShareBoxes {
 public:
  /// `context` is the digest of the roster message.
  ShareBoxes(const Query& query, const RoundShape& shape, const Digest& context);

  [[nodiscard]] size_t box_bytes(size_t member) const;

  /// Where a member's box starts among all of one sender's.
  [[nodiscard]] size_t offset(size_t member) const;

  [[nodiscard]] Bytes seal(const Elements& secret, BoxKey& sender, size_t place,
                           const std::vector<Credential>& committee) const;

  /// Throws BadMessage unless the box is from the vehicle at `place`.
  [[nodiscard]] Elements open(ByteView box, const PublicKey& sender, size_t place, BoxKey& own,
                              size_t member) const;

 private:
  [[nodiscard]] Elements derive(BoxKey& own, const PublicKey& peer, const Digest& label) const;

  PrimeField field_;
  size_t cells_;
  size_t derived_;
  Digest context_;
};

}  // namespace greenveil

#pragma once

#include "greenveil/privacy/prio3/proof.hpp"
#include "greenveil/privacy/prio3/xof.hpp"

namespace greenveil::prio3 {

using Nonce = std::array<uint8_t, 16>;

/// Prio3Histogram of draft-irtf-cfrg-vdaf-20 (wire version 18), for one application context. Messages go in
/// and out as the specification encodes them. Server 0 is the leader.
class Histogram {
 public:
  struct Shares {
    Octets public_share;
    std::vector<Octets> input_shares;  ///< By server.
  };

  /// What one server holds of a report while it is verified.
  struct Pending {
    Octets verifier_share;  ///< For the other servers.
    Vector output_share;    ///< To be added up, once `finish` has passed.
    Seed expected_message{};
  };

  Histogram(size_t length, size_t chunk_length, size_t servers, OctetView context);

  [[nodiscard]] size_t length() const { return proof_.length(); }
  [[nodiscard]] size_t randomness_bytes() const { return 2 * servers_ * kSeedBytes; }
  [[nodiscard]] size_t public_share_bytes() const { return servers_ * kSeedBytes; }
  [[nodiscard]] size_t input_share_bytes(size_t server) const;
  [[nodiscard]] size_t verifier_share_bytes() const;

  /// A 1 in that bucket, by the same work whichever it is.
  [[nodiscard]] Vector one_hot(size_t bucket) const;

  /// Any vector can be sharded, but only a one-hot one verifies. The nonce and the randomness must be fresh.
  [[nodiscard]] Shares shard(const Vector& measurement, const Nonce& nonce, OctetView randomness) const;

  /// The specification's verify_init, verifier_shares_to_message and verify_next. All throw Rejected.
  [[nodiscard]] Pending start(const Seed& verify_key, size_t server, const Nonce& nonce,
                              OctetView public_share, OctetView input_share) const;
  [[nodiscard]] Seed combine(std::span<const OctetView> verifier_shares) const;
  static void finish(const Pending& pending, const Seed& message);

  /// The message that the servers reach if the public share is true to the input shares.
  [[nodiscard]] Seed message_for(OctetView public_share) const;

  /// The values that test a report. Its sender must not be able to compute them.
  [[nodiscard]] Vector query_randomness(const Seed& verify_key, const Nonce& nonce) const;

 private:
  enum class Usage : uint8_t;
  struct Expanded;

  [[nodiscard]] Xof xof(const Seed& seed, Usage usage) const;
  [[nodiscard]] Expanded expand(size_t server, OctetView input_share) const;
  [[nodiscard]] Seed joint_part(size_t server, const Seed& blind, const Nonce& nonce,
                                const Vector& measurement_share) const;
  [[nodiscard]] Vector joint_randomness(const Seed& seed) const;

  OneHotProof proof_;
  size_t servers_;
  Field own_part_;
  std::vector<uint8_t> context_;
};

}  // namespace greenveil::prio3

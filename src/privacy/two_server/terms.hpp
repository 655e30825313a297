#pragma once

#include "greenveil/privacy/two_server/messages.hpp"

namespace greenveil::two_server {

/// What all parties to a round derive from its invitation. The digest of the invitation is Prio3's context
/// and is in the label of every box, so a report opens only under the query, the price and the keys that its
/// vehicle saw.
class Terms {
 public:
  /// The leader's. Throws InputError if two servers cannot carry the query.
  Terms(Invitation invitation, const SigningKey& centre);

  /// Throws BadMessage unless it is an invitation that a data centre signed.
  [[nodiscard]] static Terms open(ByteView message, Trust& trust);

  [[nodiscard]] const Invitation& invitation() const { return invitation_; }
  [[nodiscard]] const Bytes& message() const { return message_; }
  [[nodiscard]] const prio3::Histogram& histogram() const { return histogram_; }

  /// The bucket after the query's cells.
  [[nodiscard]] size_t nothing() const { return invitation_.query.cells.size(); }

  /// A vehicle's whole message. An honest one gives `histogram().one_hot(bucket)`.
  [[nodiscard]] Report report(const prio3::Vector& measurement, Pseudonym& pseudonym, Random& random) const;

  /// Prio3's verification key. The two servers' keys in the invitation fix it before any report exists, and
  /// only their owners can compute it.
  [[nodiscard]] Secret<prio3::kSeedBytes> verify_key(size_t server, BoxKey& own) const;

  /// A server's input share of a report. Throws BadMessage unless its sender sealed it for this round.
  [[nodiscard]] prio3::Octets open_share(size_t server, BoxKey& own, const ReportHead& head,
                                         ByteView box) const;

  /// From one server to the other. Each may seal one message in a round: a second would reuse its nonce.
  [[nodiscard]] Bytes seal_for_peer(size_t server, BoxKey& own, ByteView plain) const;
  [[nodiscard]] Bytes open_from_peer(size_t server, BoxKey& own, ByteView sealed) const;

 private:
  Terms(Invitation invitation, ByteView message);
  [[nodiscard]] const PublicKey& key_of(size_t server) const;
  [[nodiscard]] Digest label(std::string_view purpose, size_t server, const ReportHead& head = {}) const;

  Invitation invitation_;
  Bytes message_;
  Digest context_;
  prio3::Histogram histogram_;
};

}  // namespace greenveil::two_server

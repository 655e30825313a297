#pragma once

#include "greenveil/privacy/two_server/messages.hpp"

namespace greenveil::two_server {

/// What all parties to a round derive from its signed invitation. The digest of that is Prio3's context and
/// is in the label of every box, so a report opens only under the question, the price and the keys that its
/// vehicle saw.
class Binding {
 public:
  [[nodiscard]] const Bytes& message() const { return message_; }
  [[nodiscard]] const prio3::Histogram& histogram() const { return histogram_; }

  /// The bucket after the cells.
  [[nodiscard]] size_t nothing() const { return histogram_.length() - 1; }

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

 protected:
  /// `keys` are the servers' for this round, by Prio3's numbers.
  Binding(Bytes message, const std::array<PublicKey, 2>& keys, size_t cells);

 private:
  [[nodiscard]] const PublicKey& key_of(size_t server) const { return keys_[server]; }
  [[nodiscard]] Digest label(std::string_view purpose, size_t server, const ReportHead& head = {}) const;

  Bytes message_;
  std::array<PublicKey, 2> keys_;
  Digest context_;
  prio3::Histogram histogram_;
};

}  // namespace greenveil::two_server

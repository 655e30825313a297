#include "greenveil/privacy/two_server/terms.hpp"

#include <algorithm>

#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil::two_server {
namespace {

size_t peer_of(size_t server) { return server == kLeader ? kHelper : kLeader; }

Bytes signed_message(const Invitation& invitation, const SigningKey& centre) {
  validate_two_server(invitation.query);
  const Bytes text = encode(invitation);
  return Writer().append(text).put(centre.sign(text)).take();
}

prio3::Histogram histogram_for(const Query& query, const Digest& context) {
  const size_t buckets = query.cells.size() + 1;
  return {buckets, prio3::OneHotProof::best_chunk_length(buckets), 2, context};
}

}  // namespace

Terms::Terms(Invitation invitation, const SigningKey& centre)
    : invitation_(std::move(invitation)),
      message_(signed_message(invitation_, centre)),
      context_(digest_of(message_)),
      histogram_(histogram_for(invitation_.query, context_)) {}

Terms::Terms(Invitation invitation, ByteView message)
    : invitation_(std::move(invitation)),
      message_(message.begin(), message.end()),
      context_(digest_of(message_)),
      histogram_(histogram_for(invitation_.query, context_)) {}

Terms Terms::open(ByteView message, Trust& trust) {
  expect(type_of(message) == Type::kInvitation && message.size() > sizeof(Signature), "not an invitation");
  const ByteView text = message.first(message.size() - sizeof(Signature));
  trust.check_from_centre(text, Reader(message.last(sizeof(Signature))).get<Signature>());
  return {decode_invitation(text), message};
}

const PublicKey& Terms::key_of(size_t server) const {
  return server == kLeader ? invitation_.leader_key : invitation_.offer.key;
}

// The sender's key is in the label because X25519 has several spellings of each key. Without it, a credential
// for another spelling would let a copy of a report pass as a second one.
Digest Terms::label(std::string_view purpose, size_t server, const ReportHead& head) const {
  return digest_of(Writer().put(context_).put_count(server).put(head).append(bytes_of(purpose)).bytes());
}

Report Terms::report(const prio3::Vector& measurement, Pseudonym& pseudonym, Random& random) const {
  const Credential& credential = pseudonym.credential;
  Report report{{credential.key}, credential.slot, credential.signature};
  prio3::Octets randomness(histogram_.randomness_bytes());
  random.fill(report.head.nonce);
  random.fill(randomness);
  const prio3::Histogram::Shares shares = histogram_.shard(measurement, report.head.nonce, randomness);
  std::ranges::copy(shares.public_share, report.head.public_share.begin());
  for (const size_t server : {kLeader, kHelper}) {
    report.boxes[server] =
        pseudonym.key.seal(key_of(server), label("share", server, report.head), shares.input_shares[server]);
  }
  return report;
}

Secret<prio3::kSeedBytes> Terms::verify_key(size_t server, BoxKey& own) const {
  Secret<prio3::kSeedBytes> key;
  own.shared_stream(key_of(peer_of(server)), label("verification", kLeader)).fill(key.bytes);
  return key;
}

prio3::Octets Terms::open_share(size_t server, BoxKey& own, const ReportHead& head, ByteView box) const {
  Bytes plain = own.open(head.sender, label("share", server, head), box);
  prio3::Octets share(plain.begin(), plain.end());
  wipe(plain);
  return share;
}

Bytes Terms::seal_for_peer(size_t server, BoxKey& own, ByteView plain) const {
  return own.seal(key_of(peer_of(server)), label("peer", server), plain);
}

Bytes Terms::open_from_peer(size_t server, BoxKey& own, ByteView sealed) const {
  return own.open(key_of(peer_of(server)), label("peer", peer_of(server)), sealed);
}

}  // namespace greenveil::two_server

#include "greenveil/privacy/two_server/binding.hpp"

#include <algorithm>

namespace greenveil::two_server {
namespace {

size_t peer_of(size_t server) { return server == kLeader ? kHelper : kLeader; }

}  // namespace

Binding::Binding(Bytes message, const std::array<PublicKey, 2>& keys, size_t cells)
    : message_(std::move(message)),
      keys_(keys),
      context_(digest_of(message_)),
      histogram_(cells + 1, prio3::OneHotProof::best_chunk_length(cells + 1), 2, context_) {}

// The sender's key is in the label because X25519 has several spellings of each key. Without it, a credential
// for another spelling would let a copy of a report pass as a second one.
Digest Binding::label(std::string_view purpose, size_t server, const ReportHead& head) const {
  return digest_of(Writer().put(context_).put_count(server).put(head).append(bytes_of(purpose)).bytes());
}

Report Binding::report(const prio3::Vector& measurement, Pseudonym& pseudonym, Random& random) const {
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

Secret<prio3::kSeedBytes> Binding::verify_key(size_t server, BoxKey& own) const {
  Secret<prio3::kSeedBytes> key;
  own.shared_stream(key_of(peer_of(server)), label("verification", kLeader)).fill(key.bytes);
  return key;
}

prio3::Octets Binding::open_share(size_t server, BoxKey& own, const ReportHead& head, ByteView box) const {
  Bytes plain = own.open(head.sender, label("share", server, head), box);
  prio3::Octets share(plain.begin(), plain.end());
  wipe(plain);
  return share;
}

Bytes Binding::seal_for_peer(size_t server, BoxKey& own, ByteView plain) const {
  return own.seal(key_of(peer_of(server)), label("peer", server), plain);
}

Bytes Binding::open_from_peer(size_t server, BoxKey& own, ByteView sealed) const {
  return own.open(key_of(peer_of(server)), label("peer", peer_of(server)), sealed);
}

}  // namespace greenveil::two_server

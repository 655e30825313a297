#include "greenveil/privacy/prio3/histogram.hpp"

#include <algorithm>

namespace greenveil::prio3 {
namespace {

constexpr uint8_t kWireVersion = 18;
constexpr uint8_t kAlgorithmId = 4;
constexpr uint8_t kProofs = 1;

Seed seed_at(OctetView octets, size_t offset) {
  Seed seed{};
  std::ranges::copy(octets.subspan(offset, kSeedBytes), seed.begin());
  return seed;
}

void require_size(OctetView octets, size_t size) {
  if (octets.size() != size) throw Rejected("a share of the wrong size");
}

}  // namespace

enum class Histogram::Usage : uint8_t {
  kMeasurementShare = 1,
  kProofShare,
  kJointRandomness,
  kProveRandomness,
  kQueryRandomness,
  kJointSeed,
  kJointPart,
};

struct Histogram::Expanded {
  Vector measurement;
  Vector proof;
  Seed blind{};
};

Histogram::Histogram(size_t length, size_t chunk_length, size_t servers, OctetView context)
    : proof_(length, chunk_length),
      servers_(servers),
      own_part_(Field::of(servers).inverse()),
      context_(context.begin(), context.end()) {
  if (servers < 2 || servers > UINT8_MAX) throw std::invalid_argument("Prio3 takes 2 to 255 servers");
}

size_t Histogram::input_share_bytes(size_t server) const {
  return (server == 0 ? (length() + proof_.proof_length()) * Field::kBytes : kSeedBytes) + kSeedBytes;
}

size_t Histogram::verifier_share_bytes() const {
  return proof_.verifier_length() * Field::kBytes + kSeedBytes;
}

Xof Histogram::xof(const Seed& seed, Usage usage) const {
  // The version, the class (0 for a VDAF), and then the algorithm and the usage, big-endian.
  const std::array<uint8_t, 8> head = {
      kWireVersion, 0, 0, 0, 0, kAlgorithmId, 0, static_cast<uint8_t>(usage)};
  std::vector<uint8_t> tag(head.size() + context_.size());
  std::ranges::copy(context_, std::ranges::copy(head, tag.begin()).out);
  return {seed, tag};
}

Histogram::Expanded Histogram::expand(size_t server, OctetView input_share) const {
  require_size(input_share, input_share_bytes(server));
  const Seed blind = seed_at(input_share, input_share.size() - kSeedBytes);
  const size_t proof_length = proof_.proof_length();
  if (server == 0) {
    const size_t split = length() * Field::kBytes;
    return {decode(input_share.first(split), length()),
            decode(input_share.subspan(split, proof_length * Field::kBytes), proof_length), blind};
  }
  const Seed seed = seed_at(input_share, 0);
  const auto id = static_cast<uint8_t>(server);
  return {xof(seed, Usage::kMeasurementShare).bind(id).next_vector(length()),
          xof(seed, Usage::kProofShare).bind(kProofs).bind(id).next_vector(proof_length), blind};
}

Seed Histogram::joint_part(size_t server, const Seed& blind, const Nonce& nonce,
                           const Vector& measurement_share) const {
  Xof stream = xof(blind, Usage::kJointPart);
  return stream.bind(static_cast<uint8_t>(server)).bind(nonce).bind(encode(measurement_share)).next_seed();
}

Seed Histogram::message_for(OctetView public_share) const {
  return xof(Seed{}, Usage::kJointSeed).bind(public_share).next_seed();
}

Vector Histogram::joint_randomness(const Seed& seed) const {
  return xof(seed, Usage::kJointRandomness).bind(kProofs).next_vector(proof_.calls());
}

Vector Histogram::query_randomness(const Seed& verify_key, const Nonce& nonce) const {
  Xof stream = xof(verify_key, Usage::kQueryRandomness);
  return stream.bind(kProofs).bind(nonce).next_vector(OneHotProof::kQueryRandomness);
}

Vector Histogram::one_hot(size_t bucket) const {
  if (bucket >= length()) throw std::invalid_argument("no such bucket");
  Vector measurement(length());
  for (size_t index = 0; index < length(); ++index)
    measurement[index] = Field::of(static_cast<uint64_t>(index == bucket));
  return measurement;
}

Histogram::Shares Histogram::shard(const Vector& measurement, const Nonce& nonce,
                                   OctetView randomness) const {
  if (measurement.size() != length() || randomness.size() != randomness_bytes())
    throw std::invalid_argument("a measurement or its randomness is of the wrong length");
  // The randomness is each helper's whole input share, the leader's blind, and the seed of the proof.
  const Seed leader_blind = seed_at(randomness, randomness.size() - 2 * kSeedBytes);
  const Seed prove_seed = seed_at(randomness, randomness.size() - kSeedBytes);

  Shares shares{Octets(kSeedBytes), std::vector<Octets>(servers_)};
  Vector leader_measurement = measurement;
  Vector leader_proof(proof_.proof_length());
  for (size_t server = 1; server < servers_; ++server) {
    append(shares.input_shares[server], randomness.subspan((server - 1) * 2 * kSeedBytes, 2 * kSeedBytes));
    const Expanded helper = expand(server, shares.input_shares[server]);
    subtract_from(leader_measurement, helper.measurement);
    subtract_from(leader_proof, helper.proof);
    append(shares.public_share, joint_part(server, helper.blind, nonce, helper.measurement));
  }
  std::ranges::copy(joint_part(0, leader_blind, nonce, leader_measurement), shares.public_share.begin());

  const Vector wire_seeds =
      xof(prove_seed, Usage::kProveRandomness).bind(kProofs).next_vector(proof_.wires());
  add_to(leader_proof,
         proof_.prove(measurement, wire_seeds, joint_randomness(message_for(shares.public_share))));
  Octets& leader = shares.input_shares.front();
  leader = encode(leader_measurement);
  append(leader, encode(leader_proof));
  append(leader, leader_blind);
  return shares;
}

Histogram::Pending Histogram::start(const Seed& verify_key, size_t server, const Nonce& nonce,
                                    OctetView public_share, OctetView input_share) const {
  if (server >= servers_) throw std::invalid_argument("no such server");
  require_size(public_share, public_share_bytes());
  Expanded own = expand(server, input_share);
  const Seed part = joint_part(server, own.blind, nonce, own.measurement);
  Octets corrected(public_share.begin(), public_share.end());
  std::ranges::copy(part, &corrected[server * kSeedBytes]);
  const Seed joint_seed = message_for(corrected);

  Octets verifier_share = encode(proof_.query(own.measurement, own.proof, query_randomness(verify_key, nonce),
                                              joint_randomness(joint_seed), own_part_));
  append(verifier_share, part);
  return {std::move(verifier_share), std::move(own.measurement), joint_seed};
}

Seed Histogram::combine(std::span<const OctetView> verifier_shares) const {
  if (verifier_shares.size() != servers_) throw std::invalid_argument("every server must give its share");
  Vector verifier(proof_.verifier_length());
  Octets parts;
  for (const OctetView share : verifier_shares) {
    require_size(share, verifier_share_bytes());
    add_to(verifier, decode(share.first(share.size() - kSeedBytes), verifier.size()));
    append(parts, share.last(kSeedBytes));
  }
  if (!proof_.decide(verifier)) throw Rejected("the proof does not hold");
  return message_for(parts);
}

void Histogram::finish(const Pending& pending, const Seed& message) {
  if (message != pending.expected_message) throw Rejected("the joint randomness differs");
}

}  // namespace greenveil::prio3

#include "greenveil/privacy/secure/crypto.hpp"

#include <sodium.h>

namespace greenveil {
namespace {

static_assert(kSealBytes == crypto_box_MACBYTES && sizeof(Digest) >= crypto_box_NONCEBYTES);
static_assert(sizeof(PublicKey) == crypto_box_PUBLICKEYBYTES && sizeof(Signature) == crypto_sign_BYTES);

constexpr size_t kMostSharedKeys = 2048;

}  // namespace

Digest digest_of(ByteView bytes) {
  start_sodium();
  Digest digest{};
  crypto_generichash(digest.data(), digest.size(), bytes.data(), bytes.size(), nullptr, 0);
  return digest;
}

void wipe(std::span<uint8_t> bytes) {
  if (!bytes.empty()) sodium_memzero(bytes.data(), bytes.size());
}

std::string to_hex(ByteView bytes) {
  std::string text(2 * bytes.size(), '\0');
  sodium_bin2hex(text.data(), text.size() + 1, bytes.data(), bytes.size());
  return text;
}

bool from_hex(std::string_view text, std::span<uint8_t> bytes) {
  return text.size() == 2 * bytes.size() &&
         sodium_hex2bin(bytes.data(), bytes.size(), text.data(), text.size(), nullptr, nullptr, nullptr) == 0;
}

KeySeed draw_key_seed(Random& random) {
  KeySeed seed;
  random.fill(seed.bytes);
  return seed;
}

SigningKey::SigningKey(const KeySeed& seed) {
  start_sodium();
  crypto_sign_seed_keypair(public_key_.data(), secret_.bytes.data(), seed.bytes.data());
}

Signature SigningKey::sign(ByteView message) const {
  Signature signature{};
  crypto_sign_detached(signature.data(), nullptr, message.data(), message.size(), secret_.bytes.data());
  return signature;
}

bool signature_holds(const PublicKey& signer, ByteView message, const Signature& signature) {
  start_sodium();
  return crypto_sign_verify_detached(signature.data(), message.data(), message.size(), signer.data()) == 0;
}

BoxKey::BoxKey(const KeySeed& seed) {
  start_sodium();
  crypto_box_seed_keypair(public_key_.data(), secret_.bytes.data(), seed.bytes.data());
}

const Secret<32>& BoxKey::shared_with(const PublicKey& peer) {
  if (const auto known = shared_.find(peer); known != shared_.end()) return known->second;
  Secret<32> shared;
  expect(crypto_box_beforenm(shared.bytes.data(), peer.data(), secret_.bytes.data()) == 0,
         "a weak public key");
  if (shared_.size() >= kMostSharedKeys) shared_.clear();
  return shared_[peer] = shared;
}

Random BoxKey::shared_stream(const PublicKey& peer, const Digest& label) {
  const Secret<32>& shared = shared_with(peer);
  Secret<32> key;
  crypto_generichash(key.bytes.data(), key.bytes.size(), label.data(), label.size(), shared.bytes.data(),
                     shared.bytes.size());
  return Random(key.bytes);
}

Bytes BoxKey::seal(const PublicKey& peer, const Digest& label, ByteView plain) {
  Bytes sealed(plain.size() + kSealBytes);
  crypto_box_easy_afternm(sealed.data(), plain.data(), plain.size(), label.data(),
                          shared_with(peer).bytes.data());
  return sealed;
}

Bytes BoxKey::open(const PublicKey& peer, const Digest& label, ByteView sealed) {
  expect(sealed.size() >= kSealBytes, "cut off");
  Bytes plain(sealed.size() - kSealBytes);
  const int status = crypto_box_open_easy_afternm(plain.data(), sealed.data(), sealed.size(), label.data(),
                                                  shared_with(peer).bytes.data());
  expect(status == 0, "not authentic");
  return plain;
}

}  // namespace greenveil

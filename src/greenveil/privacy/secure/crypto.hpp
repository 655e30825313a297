#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include "greenveil/privacy/random.hpp"
#include "greenveil/privacy/secure/wire.hpp"

// libsodium's BLAKE2b, Ed25519 and crypto_box (X25519, XSalsa20, Poly1305), with their sizes in the types.

namespace greenveil {

using Digest = std::array<uint8_t, 32>;
using PublicKey = std::array<uint8_t, 32>;
using Signature = std::array<uint8_t, 64>;

constexpr size_t kSealBytes = 16;

[[nodiscard]] Digest digest_of(ByteView bytes);

void wipe(std::span<uint8_t> bytes);

[[nodiscard]] std::string to_hex(ByteView bytes);

/// Whether `text` spells exactly that many bytes.
[[nodiscard]] bool from_hex(std::string_view text, std::span<uint8_t> bytes);

/// Key material that is wiped when it goes.
template <size_t size>
struct Secret {
  Secret() = default;
  Secret(const Secret&) = default;
  Secret& operator=(const Secret&) = default;
  ~Secret() { wipe(bytes); }

  std::array<uint8_t, size> bytes{};
};

/// All that a key pair is made from.
using KeySeed = Secret<32>;

[[nodiscard]] KeySeed draw_key_seed(Random& random);

class SigningKey {
 public:
  explicit SigningKey(const KeySeed& seed);

  [[nodiscard]] const PublicKey& public_key() const { return public_key_; }
  [[nodiscard]] Signature sign(ByteView message) const;

 private:
  PublicKey public_key_{};
  Secret<64> secret_;
};

[[nodiscard]] bool signature_holds(const PublicKey& signer, ByteView message, const Signature& signature);

/// Encrypts and authenticates between two parties. `label` must name one message between them, for all time.
class BoxKey {
 public:
  explicit BoxKey(const KeySeed& seed);

  [[nodiscard]] const PublicKey& public_key() const { return public_key_; }

  /// Agrees a key with the peer ahead of its use. Throws BadMessage if the peer's key is unusable.
  void meet(const PublicKey& peer) { shared_with(peer); }

  /// Both throw BadMessage if the peer's key is unusable, and `open` if the box is not the peer's under that
  /// label.
  [[nodiscard]] Bytes seal(const PublicKey& peer, const Digest& label, ByteView plain);
  [[nodiscard]] Bytes open(const PublicKey& peer, const Digest& label, ByteView sealed);

  /// Randomness that only this key and the peer's can compute.
  [[nodiscard]] Random shared_stream(const PublicKey& peer, const Digest& label);

 private:
  const Secret<32>& shared_with(const PublicKey& peer);

  PublicKey public_key_{};
  Secret<32> secret_;
  std::map<PublicKey, Secret<32>> shared_;
};

}  // namespace greenveil

#include "greenveil/privacy/random.hpp"

#include <sodium.h>

#include <bit>
#include <cmath>
#include <stdexcept>

namespace greenveil {
namespace {

static_assert(std::endian::native == std::endian::little, "seeds and messages assume little-endian words");

void hash_into(std::span<uint8_t> digest, uint64_t seed, std::string_view name) {
  start_sodium();
  std::array<uint8_t, crypto_generichash_KEYBYTES_MIN> key{};
  std::memcpy(key.data(), &seed, sizeof seed);
  crypto_generichash(digest.data(), digest.size(), reinterpret_cast<const uint8_t*>(name.data()), name.size(),
                     key.data(), key.size());
}

double to_unit(uint64_t bits) { return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52; }

}  // namespace

void start_sodium() {
  static const bool started = sodium_init() >= 0;
  if (!started) throw std::runtime_error("libsodium could not start");
}

Random::Random(uint64_t seed, std::string_view purpose) { hash_into(key_, seed, purpose); }

Random Random::from_system() {
  start_sodium();
  Random random;
  randombytes_buf(random.key_.data(), random.key_.size());
  return random;
}

Random::~Random() {
  sodium_memzero(key_.data(), key_.size());
  sodium_memzero(buffer_.data(), buffer_.size());
}

void Random::refill() {
  std::array<uint8_t, crypto_stream_chacha20_NONCEBYTES> nonce{};
  std::memcpy(nonce.data(), &refills_, sizeof refills_);
  ++refills_;
  crypto_stream_chacha20(buffer_.data(), buffer_.size(), nonce.data(), key_.data());
  used_ = 0;
}

void Random::fill(std::span<uint8_t> bytes) {
  for (uint8_t& byte : bytes) byte = take<uint8_t>();
}

uint64_t Random::below(uint64_t bound) {
  if (bound <= 1) return 0;
  const uint64_t mask = UINT64_MAX >> std::countl_zero(bound - 1);
  while (true) {
    const uint64_t candidate = (mask <= UINT16_MAX ? take<uint16_t>() : bits()) & mask;
    if (candidate < bound) return candidate;
  }
}

double Random::unit() { return to_unit(bits()); }

double Random::exponential() { return -std::log(unit()); }

double Random::laplace(double scale) {
  const uint64_t word = bits();
  return ((word & 1) != 0 ? scale : -scale) * std::log(to_unit(word));
}

double unit_hash(uint64_t seed, std::string_view name) {
  std::array<uint8_t, crypto_generichash_BYTES_MIN> digest{};
  hash_into(digest, seed, name);
  uint64_t word = 0;
  std::memcpy(&word, digest.data(), sizeof word);
  return to_unit(word);
}

}  // namespace greenveil

#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

namespace greenveil {

/// A ChaCha20 key stream. It cannot be copied, since two copies would give the same noise twice.
class Random {
 public:
  /// Repeatable, for simulation only. Different purposes give independent streams from one seed.
  Random(uint64_t seed, std::string_view purpose);

  /// `key` must be secret and uniform.
  explicit Random(const std::array<uint8_t, 32>& key) : key_(key) {}

  /// Keyed by the operating system.
  [[nodiscard]] static Random from_system();

  Random(Random&&) = default;
  Random& operator=(Random&&) = default;
  ~Random();

  void fill(std::span<uint8_t> bytes);

  [[nodiscard]] uint64_t bits() { return take<uint64_t>(); }

  /// Exactly uniform over 0 to bound - 1.
  [[nodiscard]] uint64_t below(uint64_t bound);

  /// Uniform, and never 0 or 1.
  [[nodiscard]] double unit();

  [[nodiscard]] double exponential();
  [[nodiscard]] double laplace(double scale);

  // The standard library's distributions can draw from it.
  using result_type = uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() { return bits(); }

 private:
  Random() = default;
  void refill();

  template <typename Word>
  Word take() {
    if (used_ + sizeof(Word) > buffer_.size()) refill();
    Word word = 0;
    std::memcpy(&word, &buffer_[used_], sizeof word);
    used_ += sizeof word;
    return word;
  }

  std::array<uint8_t, 32> key_{};
  std::array<uint8_t, 512> buffer_{};
  size_t used_ = buffer_.size();
  uint64_t refills_ = 0;
};

/// A repeatable number between 0 and 1 that depends on nothing but its arguments.
[[nodiscard]] double unit_hash(uint64_t seed, std::string_view name);

/// Readies libsodium. Safe to call again.
void start_sodium();

}  // namespace greenveil

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

namespace greenveil::prio3 {

/// An element of Field128, the integers modulo 2^128 - 28 * 2^64 + 1. No operation branches on its value.
class Field {
 public:
  static constexpr size_t kBytes = 16;
  using Encoded = std::array<uint8_t, kBytes>;

  constexpr Field() = default;

  [[nodiscard]] static Field of(uint64_t value);
  [[nodiscard]] static Field of_signed(int64_t value);

  /// From little-endian bytes. None unless they are below the modulus.
  [[nodiscard]] static std::optional<Field> decode(std::span<const uint8_t, kBytes> bytes);
  [[nodiscard]] Encoded encode() const;

  /// With the top of the field as the negative numbers. None if it is too far from zero to fit.
  [[nodiscard]] std::optional<int64_t> to_signed() const;

  /// The principal root of unity of that order, which must be a power of two.
  [[nodiscard]] static Field root_of_unity(uint64_t order);

  /// The exponent is public: the time depends on it.
  [[nodiscard]] Field power(__uint128_t exponent) const;
  [[nodiscard]] Field inverse() const;

  friend constexpr Field operator+(Field first, Field second) {
    const Wide low = Wide{first.low_} + second.low_;
    return reduced(word(low), Wide{first.high_} + second.high_ + carry(low));
  }

  friend constexpr Field operator-(Field first, Field second) {
    const Wide low = Wide{first.low_} - second.low_;
    const Wide high = Wide{first.high_} - second.high_ - (carry(low) & 1);
    const uint64_t negative = carry(high);
    const Wide mended = Wide{word(low)} + (negative & 1);
    return {word(mended), word(high) + (negative & kModulusHigh) + carry(mended)};
  }

  // Montgomery's product, a word at a time. The modulus is 1 in its low word, so the multiple of it that
  // clears a word is that word's negative.
  friend constexpr Field operator*(Field first, Field second) {
    uint64_t low = 0;
    Wide high = 0;
    for (const uint64_t factor : {second.low_, second.high_}) {
      const Wide bottom = Wide{first.low_} * factor + low;
      const Wide middle = Wide{first.high_} * factor + word(high) + carry(bottom);
      const uint64_t multiple = 0 - word(bottom);
      const Wide shifted =
          Wide{multiple} * kModulusHigh + word(middle) + carry(Wide{word(bottom)} + multiple);
      low = word(shifted);
      high = Wide{carry(high)} + carry(middle) + carry(shifted);
    }
    return reduced(low, high);
  }

  constexpr Field operator-() const { return Field() - *this; }
  constexpr Field& operator+=(Field other) { return *this = *this + other; }
  constexpr Field& operator-=(Field other) { return *this = *this - other; }
  constexpr Field& operator*=(Field other) { return *this = *this * other; }

  friend constexpr bool operator==(Field first, Field second) {
    return ((first.low_ ^ second.low_) | (first.high_ ^ second.high_)) == 0;
  }

 private:
  using Wide = __uint128_t;
  static constexpr uint64_t kModulusHigh = UINT64_MAX - 27;
  static constexpr Wide kModulus = (Wide{kModulusHigh} << 64) + 1;

  constexpr Field(uint64_t low, uint64_t high) : low_(low), high_(high) {}

  static constexpr uint64_t word(Wide wide) { return static_cast<uint64_t>(wide); }
  static constexpr uint64_t carry(Wide wide) { return static_cast<uint64_t>(wide >> 64); }

  /// Of a number below twice the modulus.
  static constexpr Field reduced(uint64_t low, Wide high) {
    const Wide less_low = Wide{low} - 1;
    const Wide less_high = high - kModulusHigh - (carry(less_low) & 1);
    const uint64_t keep = carry(less_high);
    return {(low & keep) | (word(less_low) & ~keep), (word(high) & keep) | (word(less_high) & ~keep)};
  }

  /// Of a plain number below the modulus.
  [[nodiscard]] static Field from_words(uint64_t low, uint64_t high);
  [[nodiscard]] Field plain() const { return *this * Field(1, 0); }

  // The element times 2^128.
  uint64_t low_ = 0;
  uint64_t high_ = 0;
};

}  // namespace greenveil::prio3

#pragma once

#include <cstdint>
#include <vector>

#include "greenveil/privacy/random.hpp"

namespace greenveil {

using Elements = std::vector<uint64_t>;

/// Arithmetic modulo a Mersenne prime. Arguments must be below the modulus.
class PrimeField {
 public:
  [[nodiscard]] static constexpr PrimeField narrow() { return PrimeField(31); }
  [[nodiscard]] static constexpr PrimeField wide() { return PrimeField(61); }

  [[nodiscard]] constexpr uint64_t modulus() const { return modulus_; }
  [[nodiscard]] constexpr size_t element_bytes() const { return (bits_ + 7) / 8; }

  [[nodiscard]] constexpr uint64_t add(uint64_t first, uint64_t second) const {
    const uint64_t sum = first + second;
    return sum >= modulus_ ? sum - modulus_ : sum;
  }
  [[nodiscard]] constexpr uint64_t subtract(uint64_t first, uint64_t second) const {
    return first >= second ? first - second : first + modulus_ - second;
  }
  [[nodiscard]] constexpr uint64_t multiply(uint64_t first, uint64_t second) const {
    const __uint128_t product = static_cast<__uint128_t>(first) * second;
    return add(static_cast<uint64_t>(product) & modulus_, static_cast<uint64_t>(product >> bits_));
  }
  [[nodiscard]] constexpr uint64_t inverse(uint64_t element) const {
    uint64_t power = 1;
    for (uint64_t exponent = modulus_ - 2; exponent > 0; exponent >>= 1) {
      if ((exponent & 1) != 0) power = multiply(power, element);
      element = multiply(element, element);
    }
    return power;
  }
  void accumulate(Elements& total, const Elements& term) const {
    for (size_t cell = 0; cell < total.size(); ++cell) total[cell] = add(total[cell], term[cell]);
  }

  /// Negative numbers take the upper half of the field.
  [[nodiscard]] constexpr uint64_t encode(int64_t value) const {
    const int64_t remainder = value % static_cast<int64_t>(modulus_);
    return static_cast<uint64_t>(remainder) + (remainder < 0 ? modulus_ : 0);
  }
  [[nodiscard]] constexpr int64_t decode(uint64_t element) const {
    return static_cast<int64_t>(element) - (element > modulus_ / 2 ? static_cast<int64_t>(modulus_) : 0);
  }

  [[nodiscard]] uint64_t draw(Random& random) const { return random.below(modulus_); }

 private:
  explicit constexpr PrimeField(unsigned bits) : bits_(bits), modulus_((uint64_t{1} << bits) - 1) {}

  unsigned bits_;
  uint64_t modulus_;
};

}  // namespace greenveil

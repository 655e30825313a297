#include "greenveil/privacy/prio3/field.hpp"

#include <bit>
#include <cstring>
#include <stdexcept>

namespace greenveil::prio3 {

static_assert(std::endian::native == std::endian::little, "elements are copied as little-endian words");

Field Field::from_words(uint64_t low, uint64_t high) {
  static constexpr Field kTwoToThe256 = [] {
    Field doubled(1, 0);
    for (int bit = 0; bit < 256; ++bit) doubled += doubled;
    return doubled;
  }();
  return Field(low, high) * kTwoToThe256;
}

Field Field::of(uint64_t value) { return from_words(value, 0); }

Field Field::of_signed(int64_t value) {
  const auto bits = static_cast<uint64_t>(value);
  return of(bits) - from_words(0, bits >> 63);
}

std::optional<Field> Field::decode(std::span<const uint8_t, kBytes> bytes) {
  Wide number = 0;
  std::memcpy(&number, bytes.data(), kBytes);
  if (number >= kModulus) return std::nullopt;
  return from_words(word(number), carry(number));
}

Field::Encoded Field::encode() const {
  const Field number = plain();
  return std::bit_cast<Encoded>(std::array{number.low_, number.high_});
}

std::optional<int64_t> Field::to_signed() const {
  constexpr uint64_t kMiddle = uint64_t{1} << 63;
  const Field raised = (*this + of(kMiddle)).plain();
  return raised.high_ == 0 ? std::optional(static_cast<int64_t>(raised.low_ - kMiddle)) : std::nullopt;
}

Field Field::root_of_unity(uint64_t order) {
  if (!std::has_single_bit(order)) throw std::invalid_argument("a root's order must be a power of two");
  return of(7).power((kModulus - 1) / order);
}

Field Field::power(Wide exponent) const {
  Field result = of(1);
  for (Field square = *this; exponent > 0; exponent >>= 1, square *= square) {
    if ((exponent & 1) != 0) result *= square;
  }
  return result;
}

Field Field::inverse() const { return power(kModulus - 2); }

}  // namespace greenveil::prio3

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace greenveil::prio3 {

/// TurboSHAKE128 of RFC 9861: a sponge on the last 12 rounds of Keccak's permutation.
class TurboShake128 {
 public:
  /// `domain` is the RFC's separation byte D, from 0x01 to 0x7F.
  explicit TurboShake128(uint8_t domain) : domain_(domain) {}
  TurboShake128(const TurboShake128&) = default;
  TurboShake128& operator=(const TurboShake128&) = default;
  ~TurboShake128();

  /// Throws std::logic_error once output has been taken.
  void absorb(std::span<const uint8_t> input);
  void squeeze(std::span<uint8_t> output);

 private:
  static constexpr size_t kRate = 168;

  [[nodiscard]] uint8_t* octets() { return reinterpret_cast<uint8_t*>(lanes_.data()); }
  void permute();

  std::array<uint64_t, 25> lanes_{};
  size_t position_ = 0;
  uint8_t domain_;
  bool squeezing_ = false;
};

}  // namespace greenveil::prio3

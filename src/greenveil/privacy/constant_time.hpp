#pragma once

#include <bit>
#include <cstdint>

// Choices made by arithmetic, so that their time does not show which way they went.

namespace greenveil {

/// All ones or all zeros.
[[nodiscard]] inline uint64_t mask_if(bool condition) {
  uint64_t mask = 0 - static_cast<uint64_t>(condition);
  // Hides where the mask came from, or the compiler may turn its uses back into branches.
  asm("" : "+r"(mask));
  return mask;
}

[[nodiscard]] inline uint64_t choose(uint64_t mask, uint64_t if_set, uint64_t otherwise) {
  return (if_set & mask) | (otherwise & ~mask);
}

[[nodiscard]] inline double choose_real(uint64_t mask, double if_set, double otherwise) {
  return std::bit_cast<double>(
      choose(mask, std::bit_cast<uint64_t>(if_set), std::bit_cast<uint64_t>(otherwise)));
}

}  // namespace greenveil

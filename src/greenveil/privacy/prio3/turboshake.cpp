#include "greenveil/privacy/prio3/turboshake.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <stdexcept>

namespace greenveil::prio3 {
namespace {

static_assert(std::endian::native == std::endian::little, "lanes are read as little-endian bytes");

constexpr size_t kAllRounds = 24;
constexpr size_t kRounds = 12;

/// FIPS 202, Algorithms 5 and 6: each round takes seven bits of one shift register.
constexpr std::array<uint64_t, kAllRounds> kRoundConstants = [] {
  std::array<uint64_t, kAllRounds> constants{};
  unsigned shift_register = 1;
  for (uint64_t& constant : constants) {
    for (unsigned bit = 0; bit < 7; ++bit) {
      constant |= uint64_t{shift_register & 1} << ((1U << bit) - 1);
      shift_register <<= 1;
      if ((shift_register & 0x100) != 0) shift_register ^= 0x171;
    }
  }
  return constants;
}();

/// FIPS 202, Algorithm 2, by lane x + 5 y.
constexpr std::array<int, 25> kRotations = [] {
  std::array<int, 25> rotations{};
  for (int step = 0, x = 1, y = 0; step < 24; ++step) {
    rotations[x + 5 * y] = (step + 1) * (step + 2) / 2 % 64;
    const int next_y = (2 * x + 3 * y) % 5;
    x = y;
    y = next_y;
  }
  return rotations;
}();

// Unrolled, every index and rotation is a constant, which makes it several times faster.
void keccak_round(std::array<uint64_t, 25>& lanes, uint64_t constant) {
  std::array<uint64_t, 5> parities{};
#pragma GCC unroll 25
  for (size_t lane = 0; lane < 25; ++lane) parities[lane % 5] ^= lanes[lane];

  std::array<uint64_t, 25> moved;
#pragma GCC unroll 25
  for (size_t lane = 0; lane < 25; ++lane) {
    const size_t x = lane % 5;
    const size_t y = lane / 5;
    const uint64_t mixed = lanes[lane] ^ parities[(x + 4) % 5] ^ std::rotl(parities[(x + 1) % 5], 1);
    moved[y + 5 * ((2 * x + 3 * y) % 5)] = std::rotl(mixed, kRotations[lane]);
  }

#pragma GCC unroll 25
  for (size_t lane = 0; lane < 25; ++lane) {
    const size_t row = lane - lane % 5;
    lanes[lane] = moved[lane] ^ (~moved[row + (lane + 1) % 5] & moved[row + (lane + 2) % 5]);
  }
  lanes[0] ^= constant;
}

}  // namespace

TurboShake128::~TurboShake128() { explicit_bzero(lanes_.data(), sizeof lanes_); }

void TurboShake128::permute() {
  for (size_t round = kAllRounds - kRounds; round < kAllRounds; ++round)
    keccak_round(lanes_, kRoundConstants[round]);
  position_ = 0;
}

void TurboShake128::absorb(std::span<const uint8_t> input) {
  if (squeezing_) throw std::logic_error("a sponge takes no input after its output");
  while (!input.empty()) {
    const size_t count = std::min(input.size(), kRate - position_);
    uint8_t* const place = octets() + position_;
    for (size_t index = 0; index < count; ++index) place[index] ^= input[index];
    input = input.subspan(count);
    if ((position_ += count) == kRate) permute();
  }
}

void TurboShake128::squeeze(std::span<uint8_t> output) {
  if (!squeezing_) {
    squeezing_ = true;
    octets()[position_] ^= domain_;
    octets()[kRate - 1] ^= 0x80;
    permute();
  }
  while (!output.empty()) {
    if (position_ == kRate) permute();
    const size_t count = std::min(output.size(), kRate - position_);
    std::memcpy(output.data(), octets() + position_, count);
    output = output.subspan(count);
    position_ += count;
  }
}

}  // namespace greenveil::prio3

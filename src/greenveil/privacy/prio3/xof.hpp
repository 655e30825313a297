#pragma once

#include "greenveil/privacy/prio3/turboshake.hpp"
#include "greenveil/privacy/prio3/vectors.hpp"

namespace greenveil::prio3 {

constexpr size_t kSeedBytes = 32;
using Seed = std::array<uint8_t, kSeedBytes>;

/// The specification's XofTurboShake128.
class Xof {
 public:
  /// Throws std::invalid_argument if the tag is over 65,535 bytes.
  Xof(const Seed& seed, OctetView separation_tag);

  /// Adds to the binder string.
  Xof& bind(OctetView more);
  Xof& bind(uint8_t octet) { return bind({&octet, 1}); }

  [[nodiscard]] Seed next_seed();
  [[nodiscard]] Vector next_vector(size_t length);

 private:
  TurboShake128 sponge_{1};
};

}  // namespace greenveil::prio3

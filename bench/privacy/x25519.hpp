#pragma once

#include <benchmark/benchmark.h>
#include <sodium.h>

#include <array>

#include "support/stopwatch.hpp"

namespace greenveil::test {

/// The unit in which a vehicle's time is given.
inline double x25519_multiplication_s() {
  constexpr int kRepeats = 2000;
  std::array<uint8_t, 32> point{9};
  const std::array<uint8_t, 32> scalar{1, 2, 3};
  const auto multiply = [&] {
    for (int repeat = 0; repeat < kRepeats; ++repeat)
      benchmark::DoNotOptimize(crypto_scalarmult(point.data(), scalar.data(), point.data()));
  };
  return seconds_of(multiply) / kRepeats;
}

}  // namespace greenveil::test

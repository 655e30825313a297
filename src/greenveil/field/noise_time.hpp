#pragma once

#include <chrono>
#include <cstddef>

namespace greenveil {

/// From its making to its end takes a set time, several times what a draw of noise for so many cells needs. A
/// draw's own time tells how large the noise is, and the other server could measure it.
class NoiseTime {
 public:
  explicit NoiseTime(size_t cells) : step_(kToStart + cells * kForACell) {}
  NoiseTime(const NoiseTime&) = delete;
  NoiseTime& operator=(const NoiseTime&) = delete;

  // It spins, since a sleep would end late by an amount that depends on when it began.
  ~NoiseTime() {
    const Clock::time_point end = start_ + step_ * (1 + (Clock::now() - start_) / step_);
    while (Clock::now() < end) continue;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::microseconds kToStart{50};
  static constexpr std::chrono::microseconds kForACell{4};

  Clock::duration step_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace greenveil

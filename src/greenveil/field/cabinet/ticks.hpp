#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "greenveil/signal/site/site.hpp"

namespace greenveil::emulator {

/// Tenths of a second. Timing in whole ticks lets a cycle with no time to spare keep its length for ever.
using Ticks = int64_t;

constexpr Ticks kTicksASecond = 10;

/// Rounded up, so that no interval is cut short.
[[nodiscard]] inline Ticks ticks_in(double seconds) {
  return static_cast<Ticks>(std::ceil(seconds * kTicksASecond - 1e-6));
}

[[nodiscard]] inline Ticks clearance_of(const PhaseTiming& phase) {
  return ticks_in(phase.yellow_s) + ticks_in(phase.red_clearance_s);
}

/// The walk and its clearance.
[[nodiscard]] inline Ticks crossing_time_of(const PhaseTiming& phase) {
  return phase.walk_s > 0 ? ticks_in(phase.walk_s) + ticks_in(phase.ped_clearance_s) : 0;
}

/// From 0 to under `cycle`, also for a negative time.
[[nodiscard]] constexpr Ticks within_cycle(Ticks time, Ticks cycle) { return (time % cycle + cycle) % cycle; }

/// Indexed by a phase's number.
template <typename Value>
using ByPhase = std::array<Value, kMaxPhases + 1>;

}  // namespace greenveil::emulator

#pragma once

#include "greenveil/field/noise_time.hpp"
#include "greenveil/privacy/two_server/window.hpp"

namespace greenveil {

/// Draws a window's noise in a time that does not tell its size. `random` must outlive it.
[[nodiscard]] inline two_server::DrawWindowNoise timed_window_noise(Random& random) {
  return [&random](const two_server::Window& window) {
    const NoiseTime time(window.cells);
    return draw_window_noise(window, random);
  };
}

}  // namespace greenveil

#pragma once

#include "greenveil/formats/picture/drawing.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// The points of an arrow that comes in along the movement's leg for `stem`, bends at `bend`, and goes on for
/// `branch` along the leg that it leaves by.
[[nodiscard]] inline std::vector<Pixel> turn_arrow(const Site& site, const Movement& movement, Pixel bend,
                                                   double stem, double branch) {
  const double from_deg = site.legs[movement.from].bearing_deg;
  const Pixel back = pixel_towards(from_deg);
  const Pixel onward = pixel_towards(site.legs[movement.to].bearing_deg);
  const double to_the_left_deg = std::remainder(site.legs[movement.to].bearing_deg - from_deg, 360);
  // A sharper turn would lie on its own stem, so it steps aside first.
  constexpr double kSharpestDeg = 65;
  if (std::abs(to_the_left_deg) > kSharpestDeg) return {bend + back * stem, bend, bend + onward * branch};
  const bool leftwards = movement.from == movement.to ? !site.keeps_left : to_the_left_deg > 0;
  const Pixel across = pixel_towards(from_deg + (leftwards ? 90 : -90)) *
                       (0.65 * branch * (back.x * onward.x + back.y * onward.y));
  return {bend + back * stem, bend, bend + across, bend + across + onward * branch};
}

}  // namespace greenveil

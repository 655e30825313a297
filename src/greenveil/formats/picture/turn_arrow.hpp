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
  if (movement.from != movement.to) return {bend + back * stem, bend, bend + onward * branch};
  const Pixel across = pixel_towards(from_deg + (site.keeps_left ? -90 : 90)) * (0.65 * branch);
  return {bend + back * stem, bend, bend + across, bend + across + back * branch};
}

}  // namespace greenveil

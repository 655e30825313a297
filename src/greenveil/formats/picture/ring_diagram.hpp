#pragma once

#include "greenveil/formats/picture/drawing.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// One cycle of the present plan, with a row for each ring. It is at least `width` wide, and wider if its
/// shortest phase needs that. Its origin is its top left corner.
[[nodiscard]] Drawing ring_diagram_of(const Site& site, double width);

}  // namespace greenveil

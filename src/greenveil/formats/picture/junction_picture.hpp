#pragma once

#include <string>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// An SVG file of a valid site: its legs, lanes and peak volumes from above, and its ring diagram.
[[nodiscard]] std::string junction_picture(const Site& site);

}  // namespace greenveil

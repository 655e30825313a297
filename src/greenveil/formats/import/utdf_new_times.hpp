#pragma once

#include <vector>

#include "greenveil/formats/import/utdf_timing.hpp"

namespace greenveil {

struct UtdfChange {
  UtdfCell cell;
  double value = 0;
};

/// The cells of a controller that must change for the file to hold the greens and offset of `retimed`, which
/// has the phases of `timing`. Its folded phases must be exact, and its offset's moment known.
[[nodiscard]] std::vector<UtdfChange> new_times(const UtdfFile& file, const std::string& controller,
                                                const UtdfTiming& timing, const Site& retimed);

}  // namespace greenveil

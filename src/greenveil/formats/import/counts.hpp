#pragma once

#include <memory>

#include "greenveil/formats/import/count_sheet.hpp"

namespace greenveil {

/// Counts alone, with a usual layout assumed for them.
[[nodiscard]] std::unique_ptr<Source> open_counts(std::unique_ptr<CountSheet> sheet);

/// Replaces the site's volumes. A movement that was not counted keeps its mean, or in long form has no
/// traffic, with a warning.
void lay_over(const Counts& counts, Imported& imported);

}  // namespace greenveil

#pragma once

#include "greenveil/formats/import/count_rows.hpp"

// Some counters are read without being reset, so that each reading includes all before it. The rows are in
// order.

namespace greenveil {

[[nodiscard]] bool looks_cumulative(const std::vector<CountRow>& rows);

/// Leaves in each cell what was counted since the reading before. A fall is taken for a reset.
void take_differences(std::vector<CountRow>& rows);

}  // namespace greenveil

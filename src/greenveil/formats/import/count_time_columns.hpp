#pragma once

#include "greenveil/formats/import/count_columns.hpp"

namespace greenveil {

/// Gives `header` those of the `free` columns that say when each row was counted, and for how long.
void find_time_columns(const CountSample& sample, std::vector<CountColumn>& free, CountHeader& header);

}  // namespace greenveil

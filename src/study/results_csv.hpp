#pragma once

#include <string>
#include <vector>

#include "greenveil/study/sweep.hpp"

namespace greenveil {

/// One row a run: its figures, then every setting. It holds nothing that depends on when or where the runs
/// were made.
[[nodiscard]] std::string results_csv(const std::vector<RunResult>& results);

}  // namespace greenveil

#pragma once

#include <string>
#include <vector>

#include "greenveil/study/sweep.hpp"

namespace greenveil {

/// One row a run: its figures, then every setting. It holds nothing that depends on when or where the runs
/// were made.
[[nodiscard]] std::string results_csv(const std::vector<RunResult>& results);

/// From objects with the same keys, which become the headings.
[[nodiscard]] std::string csv_of(const std::vector<Json>& rows);

/// Writes results.csv into a sweep's folder. If the one there has a finished run that these results lack, as
/// it does when another release wrote it, that file is first kept under earlier/, and its new path returned.
std::optional<std::filesystem::path> write_results(const std::filesystem::path& folder,
                                                   const std::vector<RunResult>& results);

}  // namespace greenveil

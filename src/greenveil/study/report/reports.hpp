#pragma once

#include <string>
#include <vector>

#include "greenveil/base/text.hpp"
#include "greenveil/study/sweep.hpp"

namespace greenveil {

[[nodiscard]] std::string sweep_report(const std::vector<RunResult>& results);
[[nodiscard]] std::string run_report(const Json& summary, const Json& trace);

/// The main figures of a summary, as pairs of a name and its text.
[[nodiscard]] Rows summary_rows(const Json& summary);

}  // namespace greenveil

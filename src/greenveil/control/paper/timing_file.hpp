#pragma once

#include <filesystem>

#include "greenveil/base/json.hpp"
#include "greenveil/control/paper/timing_problem.hpp"

namespace greenveil {

/// Reads and validates a timing problem. Throws InputError naming the file, the field and the cause.
[[nodiscard]] TimingProblem read_timing_problem(const std::filesystem::path& path);

[[nodiscard]] Json to_json(const TimingProblem& problem, const Timing& timing);

}  // namespace greenveil

#pragma once

#include <optional>

#include "greenveil/signal/program.hpp"

namespace greenveil {

/// Limits for the stages of a program that states none. A stage's own duration widens them.
constexpr double kDefaultMinGreenS = 5;
constexpr double kDefaultMaxGreenS = 60;

/// Sorts a program's lines into stages, which can be retimed, and the steps of changes, which cannot.
[[nodiscard]] Junction read_stages(const Program& program, std::optional<double> yellow_s);

}  // namespace greenveil

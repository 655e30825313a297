#pragma once

#include <optional>

#include "greenveil/signal/program.hpp"

namespace greenveil {

/// Reads a program whose lines are NEMA phases, ordered by its ring and barrier parameters.
[[nodiscard]] Junction read_nema(const Program& program, std::optional<double> yellow_s);

}  // namespace greenveil

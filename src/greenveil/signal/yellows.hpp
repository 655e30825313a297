#pragma once

#include <vector>

#include "greenveil/signal/program.hpp"

namespace greenveil {

/// A yellow long enough for the fastest of `links`: 3 s up to 50 km/h, and at most 6 s.
[[nodiscard]] double default_yellow_s(const std::vector<Link>& links);

/// Puts a yellow wherever the cycle takes vehicles from green straight to red. Returns whether it did.
bool insert_missing_yellows(std::vector<ProgramPhase>& cycle, const std::vector<Link>& links);

/// Makes every yellow last `yellow_s`. One that overlaps another's may last longer, never less.
void set_yellows(std::vector<ProgramPhase>& cycle, double yellow_s);

}  // namespace greenveil

#pragma once

#include "greenveil/study/reproduce/replay.hpp"

namespace greenveil {

/// Each claim of Section 6, what was measured, and "Yes", "No" or "Unclear". A difference counts when its
/// paired 95% interval leaves out zero; "marginal" is taken to mean within 5%.
[[nodiscard]] Rows claims_of(const Design& design, const std::vector<RunResult>& results,
                             const Replay& replayed);

}  // namespace greenveil

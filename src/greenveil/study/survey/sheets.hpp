#pragma once

#include "greenveil/base/text.hpp"
#include "greenveil/study/survey/findings.hpp"

namespace greenveil {

/// One row for each period and movement. A figure from too few vehicles is an empty cell.
[[nodiscard]] std::string movements_csv(const Findings& findings);

/// One row for each period and phase, with the present plan beside the new one.
[[nodiscard]] std::string timing_csv(const Findings& findings);

/// The same for one signal, for people to read.
[[nodiscard]] Rows timing_rows(const Findings& findings, size_t period, size_t signal);

/// One row for each signal, those with most to gain first.
[[nodiscard]] Rows ranking_rows(const Findings& findings, size_t period);

/// What the new plans are expected to gain, in a sentence.
[[nodiscard]] std::string outlook(const Findings& findings, size_t period);

}  // namespace greenveil

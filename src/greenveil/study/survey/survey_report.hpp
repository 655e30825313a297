#pragma once

#include "greenveil/study/survey/findings.hpp"

namespace greenveil {

/// How the signals perform, and where there is most to gain. `before` is an earlier survey of them, or null.
[[nodiscard]] std::string performance_report(const Findings& findings, const Survey* before);

/// The new plans beside the present ones.
[[nodiscard]] std::string retiming_report(const Findings& findings);

}  // namespace greenveil

#pragma once

#include "greenveil/study/report/page.hpp"
#include "greenveil/study/survey/findings.hpp"

namespace greenveil {

/// Throws InputError, naming `file`, unless the two surveys share a signal and a part of the day.
void require_comparable(const Survey& before, const Survey& after, const std::string& file);

/// Before against after, for each signal and movement that both surveys have in that period.
void add_comparison(ReportPage& page, const Survey& before, const Findings& after, size_t period);

}  // namespace greenveil

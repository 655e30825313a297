#pragma once

#include <string>

#include "greenveil/retiming/retime.hpp"
#include "greenveil/sim/survey/present_network.hpp"

namespace greenveil {

/// A survey, with all that is worked out from it. Every list of signals is in the network's order.
struct Findings {
  PresentNetwork network;
  Survey survey;
  SurveyMeasures measures;
  std::vector<RetimedPeriod> retimed;

  /// "07:00 to 09:00".
  [[nodiscard]] std::string period_name(size_t period) const;

  /// Those with most to gain first, and then those with most delay.
  [[nodiscard]] std::vector<size_t> ranked_signals(size_t period) const;
};

/// Throws InputError, naming `file`, unless the survey is of this network under its present plans.
[[nodiscard]] Findings findings_of(PresentNetwork network, Survey survey, const std::string& file,
                                   const RetimingOptions& options,
                                   const std::function<void(double)>& progress);

}  // namespace greenveil

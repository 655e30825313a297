#include "greenveil/study/survey/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {

std::string Findings::period_name(size_t period) const {
  const auto clock = [](double time_s) {
    const long minutes = std::lround(time_s / 60);
    return fmt::format("{:02}:{:02}", minutes / 60, minutes % 60);
  };
  return clock(survey.periods[period].from_s) + " to " + clock(survey.periods[period].to_s);
}

std::vector<size_t> Findings::ranked_signals(size_t period) const {
  std::vector<size_t> order(network.signals.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t signal) {
    const RetimedSignal& found = retimed[period].signals[signal];
    return std::pair(found.timing ? found.gain.value : -HUGE_VAL, found.delay.value);
  });
  return order;
}

Findings findings_of(PresentNetwork network, Survey survey, const std::string& file,
                     const RetimingOptions& options, const std::function<void(double)>& progress) {
  Findings findings{std::move(network)};
  findings.survey = matched_to(findings.network.signals, std::move(survey), file);
  findings.measures = measure(findings.survey);
  findings.retimed = retime(findings.network.signals, findings.survey, findings.measures, options, progress);
  return findings;
}

}  // namespace greenveil

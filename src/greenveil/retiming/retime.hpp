#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/retiming/options.hpp"
#include "greenveil/retiming/present_signal.hpp"
#include "greenveil/signal/surveyed_traffic.hpp"
#include "greenveil/survey/measures.hpp"

namespace greenveil {

/// What the fitted model makes of one movement under the present plan.
struct FittedMovement {
  Interval volume_vph;
  Interval saturation_flow_vph;  ///< Of one lane.
  Interval saturation;           ///< Volume over capacity.
};

/// Delays and gains are in vehicle-hours an hour.
struct RetimedSignal {
  std::optional<PlanTimes> timing;  ///< None if it is left alone.
  std::string why_left_alone;
  Interval delay;  ///< Under the present plans.
  Interval gain;   ///< Here, from all the new plans together.
  std::vector<FittedMovement> movements;
};

struct RetimedPeriod {
  Interval penetration;
  Interval delay;
  Interval gain;
  Interval gain_share;                 ///< Of that delay.
  std::vector<RetimedSignal> signals;  ///< In the order of the present signals.
};

/// Puts the survey's signals in the order of the present ones. Throws InputError, naming `file`, if it is of
/// another network, or of plans that have since changed.
[[nodiscard]] Survey matched_to(const std::vector<PresentSignal>& signals, Survey survey,
                                const std::string& file);

/// Fits a model to each period of a matched survey, and searches it for better plans. `progress` is given the
/// share of the work that is done.
[[nodiscard]] std::vector<RetimedPeriod> retime(const std::vector<PresentSignal>& signals,
                                                const Survey& survey, const SurveyMeasures& measures,
                                                const RetimingOptions& options = {},
                                                const std::function<void(double)>& progress = {});

/// For a controller to start from.
[[nodiscard]] SurveyedTraffic traffic_at(const std::vector<PresentSignal>& signals, size_t signal,
                                         const RetimedPeriod& retimed);

}  // namespace greenveil

#pragma once

#include <functional>

#include "greenveil/retiming/network_model.hpp"
#include "greenveil/survey/measures.hpp"

namespace greenveil {

/// What the survey saw of one signal in one period.
struct Evidence {
  const SignalMeasures& measures;
  const Tally& tally;
};

/// Accounts of the traffic that the survey cannot tell apart. Their spread is what it leaves unknown.
struct Ensemble {
  std::vector<NetworkModel> models;
  Interval penetration;
};

/// All vectors are by signal. `advance` is called once for each.
[[nodiscard]] Ensemble fit_ensemble(const std::vector<Layout>& layouts,
                                    const std::vector<Schedule>& schedules,
                                    const std::vector<Evidence>& evidence, double period_s,
                                    const RetimingOptions& options, const std::function<void()>& advance);

}  // namespace greenveil

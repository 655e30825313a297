#pragma once

#include "greenveil/retiming/retime.hpp"
#include "greenveil/retiming/workbench.hpp"

namespace greenveil {

/// What each model makes of some signals' plans, in vehicle-hours an hour.
using Totals = std::vector<double>;

[[nodiscard]] Totals delays_of(std::span<const size_t> signals, std::span<const NetworkModel> models);

/// The share of the delay that is expected to go on the road, allowing for the model's own error. `changed`
/// is the share of that delay which is at signals whose plans differ.
[[nodiscard]] Interval share_gained(const Totals& before, const Totals& after, double changed,
                                    const RetimingOptions& options);

/// Puts signals of one system back on their own plans, until every change that is left has evidence for it.
/// `models` must have taken no part in the search.
void drop_doubtful_changes(Workbench& bench, const std::vector<size_t>& system,
                           std::span<NetworkModel> models, const RetimingOptions& options);

}  // namespace greenveil

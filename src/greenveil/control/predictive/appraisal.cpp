#include "greenveil/control/predictive/appraisal.hpp"

#include <algorithm>

#include "greenveil/control/predictive/hindrance.hpp"

namespace greenveil {
namespace {

/// A green that is used more than this has nothing to spare.
constexpr double kFullLoad = 0.9;
/// Demand is taken this many standard deviations above its mean.
constexpr double kHighSide = 0.5;

/// By phase, the share of the time that its busiest lane group needs.
std::vector<double> flow_ratios(const Junction& junction, const std::vector<GroupModel>& models,
                                const std::vector<double>& rates) {
  std::vector<double> ratios(junction.phases.size());
  for (size_t group = 0; group < models.size(); ++group) {
    const GroupModel& model = models[group];
    std::vector<size_t> phases;
    double green_s = kInstantS;
    for (size_t phase = 0; phase < ratios.size(); ++phase) {
      if (!serves_best(models, group, phase)) continue;
      phases.push_back(phase);
      green_s += junction.phases[phase].own_green_s;
    }
    // Its share of a lane is itself uncertain, so it is given the mean of that and all of the lane.
    const double flow =
        model.saturation_flow() * (1 + static_cast<double>(model.group().lanes) / model.lanes) / 2;
    const double ratio = rates[group] / flow;
    for (const size_t phase : phases)
      ratios[phase] = std::max(ratios[phase], ratio * junction.phases[phase].own_green_s / green_s);
  }
  return ratios;
}

/// Of one ring between two barriers.
struct Load {
  double busy = 0;
  double lost_s = 0;
  double given_s = 0;
  double needed_s = 0;
};

Load load_of(const Junction& junction, const std::vector<size_t>& ring, const std::vector<double>& ratios) {
  const double own_cycle_s = cycle_s(junction, &Phase::own_green_s);
  Load load;
  for (const size_t number : ring) {
    const Phase& phase = junction.phases[number];
    const double change_s = duration_s(phase.change);
    load.busy += ratios[number];
    load.lost_s += ratios[number] > 0 ? change_s : 0;
    load.given_s += phase.own_green_s + change_s;
    load.needed_s += std::max(phase.min_green_s, ratios[number] * own_cycle_s / kFullLoad) + change_s;
  }
  return load;
}

Appraisal appraise_timing(const Junction& junction, const std::vector<double>& ratios) {
  const double own_cycle_s = cycle_s(junction, &Phase::own_green_s);
  Appraisal appraisal;
  double lost_s = 0;
  for (const Group& group : junction.groups) {
    Load critical;
    for (const std::vector<size_t>& ring : group.rings) {
      const Load load = load_of(junction, ring, ratios);
      critical = {std::max(critical.busy, load.busy),
                  load.busy > critical.busy ? load.lost_s : critical.lost_s,
                  std::max(critical.given_s, load.given_s), std::max(critical.needed_s, load.needed_s)};
    }
    appraisal.busy += critical.busy;
    appraisal.slack += std::max(0.0, critical.given_s - critical.needed_s) / own_cycle_s;
    lost_s += critical.lost_s;
  }
  const double websters_s = (1.5 * lost_s + 5) / std::max(0.05, 1 - appraisal.busy);
  appraisal.cycle_needed = std::max(websters_s, cycle_s(junction, &Phase::min_green_s)) / own_cycle_s;
  return appraisal;
}

/// All on the highest level that is no more than this share.
ByPenetration surely(double share) {
  ByPenetration chances{};
  size_t level = 0;
  while (level + 1 < chances.size() && PenetrationEvidence::level(level) > share) ++level;
  chances[level] = 1;
  return chances;
}

}  // namespace

Appraisal appraise_own_plan(const Junction& junction, const std::vector<GroupModel>& models,
                            const Penetration& penetration, const PredictiveOptions& options) {
  const bool ample = penetration.at_least() >= options.ample_penetration;
  const ByPenetration few = surely(penetration.at_least() / (ample ? 1 : options.overrated_penetration));
  const double deviations = ample ? kHighSide : options.underrated_demand;
  std::vector<double> rates;
  std::vector<double> worst_rates;
  for (const GroupModel& model : models) {
    DemandBelief demand = model.demand();
    rates.push_back(demand.mean() + kHighSide * demand.deviation());
    demand.weigh(few);
    worst_rates.push_back(std::max(rates.back(), demand.mean() + deviations * demand.deviation()));
  }
  Appraisal appraisal = appraise_timing(junction, flow_ratios(junction, models, rates));
  appraisal.cycle_at_worst =
      appraise_timing(junction, flow_ratios(junction, models, worst_rates)).cycle_needed;
  for (const GroupModel& model : models) {
    const LaneGroup& group = model.group();
    appraisal.left_over =
        std::max(appraisal.left_over, model.usually_left_over() / static_cast<double>(group.lanes));
  }
  return appraisal;
}

}  // namespace greenveil

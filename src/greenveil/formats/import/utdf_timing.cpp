#include "greenveil/formats/import/utdf_timing.hpp"

#include <algorithm>

#include "greenveil/formats/import/labels.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

/// Rounding in a file's own sums is no fault.
constexpr double kLeewayS = 0.25;

ApproachesByPhase approaches_by_phase(const UtdfFile& file, const std::vector<std::string>& nodes) {
  ApproachesByPhase approaches;
  for (const std::string& node : nodes) {
    const UtdfFile::Records lanes = file.of("lanes", node);
    for (const std::string& column : lanes.columns()) {
      const std::optional<Label> label = label_from(column);
      if (!label) continue;
      for (const char* record :
           {"phase1", "phase2", "phase3", "phase4", "permphase1", "permphase2", "permphase3", "permphase4"}) {
        if (const std::optional<int> phase = lanes.whole(record, column, -1, kMaxPhases))
          approaches[*phase].insert(fmt::format("{} {}", node, label->heading));
      }
    }
  }
  return approaches;
}

void doubt_times(const UtdfTiming& timing, Remarks& remarks) {
  const UtdfPlan& plan = timing.plan;
  const double own_cycle_s = cycle_length_s(timing.rings.phases);
  if (plan.cycle_s > 0 && std::abs(own_cycle_s - plan.cycle_s) > kLeewayS) {
    remarks.warn("its phases add up to {:g} s, but its cycle length is {:g} s", own_cycle_s, plan.cycle_s);
    return;
  }
  const std::map<int, SplitTimes> times = split_times(timing.rings.phases);
  for (const UtdfPhase& phase : plan.phases) {
    if (!phase.start_s || !times.contains(phase.timing.number)) continue;
    const double start_s = plan.first_barrier_s + times.at(phase.timing.number).start_s;
    if (std::abs(std::remainder(start_s - *phase.start_s, own_cycle_s)) > kLeewayS)
      remarks.warn("phase {} has a Start of {:g} s, but its place in BRP, which is read, starts it at {:g} s",
                   phase.timing.number, *phase.start_s, within_cycle_s(start_s, own_cycle_s));
  }
}

std::vector<int> with_hosts(const std::vector<int>& phases, const TwoRings& rings) {
  std::vector<int> kept;
  for (const int phase : phases) {
    const std::vector<int> hosts = rings.hosts.contains(phase) ? rings.hosts.at(phase) : std::vector{phase};
    kept.insert(kept.end(), hosts.begin(), hosts.end());
  }
  return kept;
}

/// A coordinated green takes whatever the others leave, so the file's maximum for it is only its split.
void widen_coordinated_greens(Site& site, Remarks& remarks) {
  const Junction junction = junction_of(site);
  const double spare_s = cycle_s(junction, &Phase::own_green_s) - cycle_s(junction, &Phase::min_green_s);
  for (PhaseTiming& phase : site.phases) {
    const double longest_s = std::min(600.0, to_tenths(phase.least_green_s() + spare_s));
    if (!phase.coordinated || longest_s <= phase.max_green_s) continue;
    phase.max_green_s = longest_s;
    remarks.assume("phase {} is coordinated, so its maximum is the {:g} s that the present plan can give it",
                   phase.number, longest_s);
  }
}

}  // namespace

UtdfTiming read_utdf_timing(const UtdfFile& file, const std::string& controller,
                            const std::vector<std::string>& nodes, const std::optional<std::string>& plan_id,
                            Remarks& remarks) {
  UtdfTiming timing{read_utdf_plan(file, controller, plan_id, remarks)};
  if (timing.plan.phases.empty()) return timing;
  timing.rings = fold_rings(timing.plan, approaches_by_phase(file, nodes), remarks);
  doubt_times(timing, remarks);
  return timing;
}

void apply_timing(const UtdfTiming& timing, Site& site, Remarks& remarks) {
  if (timing.plan.phases.empty()) return;
  const UtdfControl control = timing.plan.control;
  const std::vector<int> reference = with_hosts(timing.plan.reference_phases, timing.rings);
  site.phases = timing.rings.phases;
  for (PhaseTiming& phase : site.phases) {
    phase.coordinated = (control == UtdfControl::kCoordinated || control == UtdfControl::kPretimed) &&
                        std::ranges::count(reference, phase.number) > 0;
  }
  for (Movement& movement : site.movements) {
    movement.phases = with_hosts(movement.phases, timing.rings);
    movement.permitted_phases = with_hosts(movement.permitted_phases, timing.rings);
  }
  site.actuated = control != UtdfControl::kPretimed;
  site.offset_s = timing.plan.first_barrier_s;
  if (control == UtdfControl::kCoordinated) widen_coordinated_greens(site, remarks);
}

}  // namespace greenveil

#include "greenveil/signal/site/present_plan.hpp"

#include <algorithm>
#include <set>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

/// Whole tenths of a second, so that rings which should change together do.
int tenths(double seconds) { return static_cast<int>(std::ceil(10 * seconds - 1e-3)); }

struct Interval {
  int start = 0;
  int end = 0;
  std::string state;
  std::optional<size_t> green_phase;
};

struct Stage {
  PlanStage shown;
  std::vector<size_t> greens;
  bool clearing = false;
};

int ring_length(const Junction& junction, const std::vector<double>& green_s,
                const std::vector<size_t>& ring) {
  int length = 0;
  for (const size_t phase : ring) {
    length += tenths(green_s[phase]);
    for (const Step& step : junction.phases[phase].change) length += tenths(step.duration_s);
  }
  return length;
}

std::vector<Interval> intervals_of(const Junction& junction, const std::vector<double>& green_s) {
  std::vector<Interval> intervals;
  int barrier = 0;
  for (const Group& group : junction.groups) {
    int longest = 0;
    for (const std::vector<size_t>& ring : group.rings)
      longest = std::max(longest, ring_length(junction, green_s, ring));
    for (const std::vector<size_t>& ring : group.rings) {
      int time = barrier;
      const auto add = [&](const std::string& state, int length, std::optional<size_t> green_phase) {
        intervals.push_back({time, time + length, state, green_phase});
        time += length;
      };
      for (const size_t phase : ring) {
        const int rest = phase == ring.back() ? longest - ring_length(junction, green_s, ring) : 0;
        add(junction.phases[phase].state, tenths(green_s[phase]) + rest, phase);
        for (const Step& step : junction.phases[phase].change)
          add(step.state, tenths(step.duration_s), std::nullopt);
      }
    }
    barrier += longest;
  }
  return intervals;
}

std::vector<Stage> stages_of(const Junction& junction, const std::vector<double>& green_s) {
  const std::vector<Interval> intervals = intervals_of(junction, green_s);
  std::set<int> ends;
  for (const Interval& interval : intervals) ends.insert(interval.end);
  std::vector<Stage> stages;
  int start = 0;
  for (const int end : ends) {
    const double length_s = (end - start) / 10.0;
    Stage& stage = stages.emplace_back(Stage{{junction.rest_state, length_s, length_s}});
    for (const Interval& interval : intervals) {
      if (interval.start > start || interval.end < end) continue;
      overlay(stage.shown.state, interval.state);
      if (interval.green_phase) stage.greens.push_back(*interval.green_phase);
      stage.clearing |= !interval.green_phase;
    }
    start = end;
  }
  return stages;
}

/// The longest stages give up their time first.
void find_least_lengths(const Junction& junction, const std::vector<PhaseRole>& roles,
                        const std::vector<double>& green_s, std::vector<Stage>& stages) {
  std::vector<double> spare_s(roles.size());
  for (size_t phase = 0; phase < roles.size(); ++phase)
    spare_s[phase] = -(roles[phase].held ? green_s[phase] : junction.phases[phase].min_green_s);
  std::vector<Stage*> by_length;
  for (Stage& stage : stages) {
    for (const size_t phase : stage.greens) spare_s[phase] += stage.shown.duration_s;
    if (!stage.clearing) by_length.push_back(&stage);
  }
  std::ranges::stable_sort(by_length, std::greater(),
                           [](const Stage* stage) { return stage->shown.duration_s; });
  for (Stage* stage : by_length) {
    double cut_s = std::max(0.0, stage->shown.duration_s - 1);
    for (const size_t phase : stage->greens) cut_s = std::min(cut_s, std::max(0.0, spare_s[phase]));
    for (const size_t phase : stage->greens) spare_s[phase] -= cut_s;
    stage->shown.least_s = tenths(stage->shown.duration_s - cut_s) / 10.0;
  }
}

}  // namespace

std::vector<PhaseRole> roles_of(const Site& site) {
  std::vector<PhaseRole> roles;
  roles.reserve(site.phases.size());
  for (const PhaseTiming& phase : site.phases)
    roles.push_back({phase.coordinated, phase.recall == Recall::kMaximum && !phase.coordinated});
  return roles;
}

std::vector<PlanStage> present_plan(const Site& site) {
  std::vector<double> green_s(site.phases.size());
  std::ranges::transform(site.phases, green_s.begin(), &PhaseTiming::green_s);
  return present_plan(junction_of(site), roles_of(site), green_s);
}

std::vector<PlanStage> present_plan(const Junction& junction, const std::vector<PhaseRole>& roles,
                                    const std::vector<double>& green_s) {
  std::vector<Stage> stages = stages_of(junction, green_s);
  find_least_lengths(junction, roles, green_s, stages);
  const auto coordinated = [&](const Stage& stage) {
    const auto count =
        std::ranges::count_if(stage.greens, [&](size_t phase) { return roles[phase].coordinated; });
    return std::pair(stage.clearing ? 0 : count, stage.shown.duration_s);
  };
  Stage& anchor = *std::ranges::max_element(stages, {}, coordinated);
  anchor.shown.anchor = coordinated(anchor).first > 0;
  std::vector<PlanStage> plan(stages.size());
  std::ranges::transform(stages, plan.begin(), &Stage::shown);
  return plan;
}

}  // namespace greenveil

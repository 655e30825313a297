#include "greenveil/sim/site/gap_loops.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/sim/site/program_xml.hpp"

namespace greenveil {
namespace {

// SUMO's defaults: a loop lies this long before the line, unless a minimum green cannot clear a queue that
// long.
constexpr double kSetbackS = 2;
constexpr double kHeadwayS = 1.9;
constexpr double kQueuedCarM = 7.5;

struct EntryLane {
  size_t leg = 0;
  size_t lane = 0;
  std::vector<size_t> links = {};
};

std::vector<EntryLane> signalled_lanes(const Site& site) {
  const std::vector<SiteLink> links = links_of(site);
  std::vector<EntryLane> lanes;
  for (size_t link = 0; link < links.size(); ++link) {
    const EntryLane place{site.movements[links[link].movement].from, links[link].lane};
    const auto known = std::ranges::find_if(
        lanes, [&](const EntryLane& lane) { return lane.leg == place.leg && lane.lane == place.lane; });
    (known != lanes.end() ? *known : lanes.emplace_back(place)).links.push_back(link);
  }
  return lanes;
}

std::string loop_name(const Site& site, const EntryLane& lane) {
  return fmt::format("loop~{}~{}~{}", site.id, site.legs[lane.leg].name, lane.lane);
}

/// All of the lane must be free to move. A yielding turn counts where it is never protected and shares the
/// lane with traffic that is, or where the road has no other lane.
bool extends(const Site& site, const EntryLane& lane, const std::vector<PlanStage>& stages,
             const std::string& state) {
  const bool has_protected = std::ranges::any_of(lane.links, [&](size_t link) { return state[link] == 'G'; });
  return std::ranges::all_of(lane.links, [&](size_t link) {
    if (state[link] != 'g') return state[link] == 'G';
    const bool never_protected =
        std::ranges::none_of(stages, [&](const PlanStage& stage) { return stage.state[link] == 'G'; });
    return (never_protected && has_protected) || site.entry_lanes(lane.leg) == 1;
  });
}

double setback_m(const Site& site, const EntryLane& lane, const std::vector<PlanStage>& stages) {
  double metres = kSetbackS * site.legs[lane.leg].speed_kmh / 3.6;
  for (const PlanStage& stage : stages) {
    if (stage.least_s < stage.duration_s - kInstantS &&
        std::ranges::any_of(lane.links, [&](size_t link) { return is_green(stage.state[link]); }))
      metres = std::min(metres, (stage.least_s / kHeadwayS + 0.5) * kQueuedCarM);
  }
  return metres;
}

}  // namespace

std::string gap_loops_xml(const Corridor& corridor, size_t site) {
  const Site& here = corridor.sites()[site];
  if (!here.actuated || crosswalks_of(here).empty()) return "";
  const std::vector<PlanStage> stages = present_plan(here);
  std::string xml;
  for (const EntryLane& lane : signalled_lanes(here)) {
    // Past the start of a short bay, it lies in the lane that leads there.
    const LanePlace place =
        corridor.before_the_line({site, lane.leg}, lane.lane, setback_m(here, lane, stages), 0);
    xml += fmt::format(
        R"(  <inductionLoop id="{}" lane="{}" pos="{:.1f}" friendlyPos="true" period="86400" file="NUL"/>)"
        "\n",
        loop_name(here, lane), place.lane, -place.before_end_m);
  }
  return xml;
}

std::vector<std::string> gap_conditions(Site site) {
  drop_pedestrians(site);
  const std::vector<PlanStage> stages = present_plan(site);
  std::vector<std::string> conditions;
  for (const PlanStage& stage : stages) {
    std::vector<std::string> gaps;
    for (const EntryLane& lane : signalled_lanes(site)) {
      if (extends(site, lane, stages, stage.state))
        gaps.push_back(fmt::format("(z:{} &gt;= {})", loop_name(site, lane), max_gap_s(site)));
    }
    conditions.push_back(gaps.empty() ? "1" : join(gaps, " and "));
  }
  return conditions;
}

}  // namespace greenveil

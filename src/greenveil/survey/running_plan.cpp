#include "greenveil/survey/running_plan.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/base/error.hpp"
#include "greenveil/signal/aspect.hpp"

namespace greenveil {
namespace {

/// Files hold tenths of a second.
constexpr double kSameS = 0.051;
constexpr double kLongestStageS = 1e9;

/// The field services know nothing of a junction file's crossings, which are the last links, nor that turns
/// yield to them.
bool is_same_state(std::string_view one, std::string_view other) {
  if (one.size() == other.size()) return one == other;
  const size_t shared = std::min(one.size(), other.size());
  return std::ranges::equal(one.substr(0, shared), other.substr(0, shared), {}, is_green, is_green);
}

bool is_same_from(const RunningPlan& first, const RunningPlan& second, size_t start) {
  double lead_s = 0;
  for (size_t index = 0; index < first.stages.size(); ++index) {
    const PlanStage& one = first.stages[index];
    const PlanStage& other = second.stages[(start + index) % first.stages.size()];
    if (!is_same_state(one.state, other.state) || std::abs(one.duration_s - other.duration_s) > kSameS)
      return false;
    if (index < start) lead_s += second.stages[index].duration_s;
  }
  return !first.offset_s ||
         std::abs(std::remainder(*second.offset_s + lead_s - *first.offset_s, first.cycle_s())) < 1;
}

}  // namespace

double RunningPlan::cycle_s() const {
  double total_s = 0;
  for (const PlanStage& stage : stages) total_s += stage.duration_s;
  return total_s;
}

double RunningPlan::green_s(std::span<const uint16_t> links) const {
  double total_s = 0;
  for (const PlanStage& stage : stages) {
    if (std::ranges::any_of(links, [&](uint16_t link) { return is_green(stage.state[link]); }))
      total_s += stage.duration_s;
  }
  return total_s;
}

RunningPlan running_plan_of(const Site& site) {
  RunningPlan plan{present_plan(site), site.offset_s, site.actuated};
  if (site.actuated && std::ranges::none_of(plan.stages, &PlanStage::anchor)) plan.offset_s.reset();
  return plan;
}

bool is_same_plan(const RunningPlan& first, const RunningPlan& second) {
  if (first.stages.size() != second.stages.size() || first.actuated != second.actuated ||
      first.offset_s.has_value() != second.offset_s.has_value())
    return false;
  for (size_t start = 0; start < first.stages.size(); ++start) {
    if (is_same_from(first, second, start)) return true;
  }
  return false;
}

Json to_json(const RunningPlan& plan) {
  Json json = {{"actuated", plan.actuated},
               {"offset_s", plan.offset_s ? Json(*plan.offset_s) : Json()},
               {"stages", Json::array()}};
  for (const PlanStage& stage : plan.stages) {
    json["stages"].push_back({{"state", stage.state},
                              {"duration_s", stage.duration_s},
                              {"least_s", stage.least_s},
                              {"anchor", stage.anchor}});
  }
  return json;
}

RunningPlan running_plan_from(const Json& json) {
  RunningPlan plan{.actuated = json.at("actuated")};
  if (!json.at("offset_s").is_null()) plan.offset_s = json.at("offset_s").get<double>();
  for (const Json& entry : json.at("stages")) {
    const PlanStage& stage = plan.stages.emplace_back(
        PlanStage{entry.at("state"), entry.at("duration_s"), entry.at("least_s"), entry.at("anchor")});
    require_range("a stage's duration_s", stage.duration_s, 0, kLongestStageS);
    require_range("a stage's least_s", stage.least_s, 0, kLongestStageS);
    if (stage.state.size() != plan.stages.front().state.size()) reject("its stages differ in their links");
  }
  if (plan.cycle_s() <= 0) reject("its plan has no stage");
  return plan;
}

}  // namespace greenveil

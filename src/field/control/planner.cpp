#include "greenveil/field/control/planner.hpp"

#include <utility>

#include "greenveil/privacy/secure/enrolment.hpp"

namespace greenveil {

Planner::Planner(const ControllerKind& kind, ControllerSetup setup, const Site& site, double plan_lifetime_s,
                 const CabinetStatus& status, double now_s)
    : junction_(setup.junction),
      actuated_(site.actuated),
      plan_lifetime_s_(plan_lifetime_s),
      observer_(site, junction_, status, now_s),
      right_of_way_(junction_, setup.settings, setup.max_wait_s, setup.log),
      plan_(own_plan(junction_)),
      shaped_(plan_) {
  controller_ = kind.make(std::move(setup));
}

std::optional<RoundOrder> Planner::observe(const CabinetStatus& status, double now_s) {
  // As in a simulation, it decides on the lights of the second just gone, and asks once they have followed.
  Lights before = observer_.lights();
  observer_.observe(status, now_s);
  before.now_s = lights().now_s;
  if (std::exchange(second_s_, before.now_s) != before.now_s) {
    if (open_round_) close_round(std::nullopt, now_s);
    std::optional<Plan> plan = controller_->decide(before);
    if (plan && plan->size() == plan_.size()) plan_ = std::move(*plan);
    shaped_ = shaped(before, now_s);
    may_ask_ = true;
    return std::nullopt;
  }
  if (!std::exchange(may_ask_, false)) return std::nullopt;
  if (std::optional<Query> query = controller_->ask(lights()))
    open_round_ = RoundOrder{slot_at(now_s), std::move(*query)};
  return open_round_;
}

Plan Planner::shaped(const Lights& lights, double now_s) {
  // Priority starts from what the lights would do without it. With no loops to read, that is the own plan.
  const bool in_play = !desk().entries().empty() || right_of_way_.needs_the_signal();
  Plan plan = right_of_way_.shape(in_play && !controller_leads(now_s) ? own_plan(junction_) : plan_, lights);
  bool asked = false;
  bool urgent = false;
  for (const RequestDesk::Entry& entry : desk().entries()) {
    asked |= entry.is_open();
    urgent |= entry.is_open() && entry.request.kind == RoadUser::kEmergency;
  }
  // A controller here cannot see who is waiting, so its own calls never outlast a maximum or skip a barrier.
  for (size_t phase = 0; phase < plan.size(); ++phase)
    plan[phase].on_call &= lights.phases[phase].green ? urgent : asked;
  return plan;
}

bool Planner::hear(ByteView outcome, double now_s) {
  expect(open_round_.has_value(), "too late");
  const std::optional<Release> release = decode_outcome(outcome, *open_round_);
  close_round(release, now_s);
  return release.has_value();
}

void Planner::close_round(const std::optional<Release>& release, double now_s) {
  open_round_.reset();
  controller_->hear(release, lights());
  ever_released_ |= release.has_value();
  failing_since_s_ = release ? std::nullopt : std::optional(failing_since_s_.value_or(now_s));
}

bool Planner::is_informed(double now_s) const {
  return ever_released_ && now_s - failing_since_s_.value_or(now_s) < plan_lifetime_s_;
}

bool Planner::controller_leads(double now_s) const {
  return is_informed(now_s) && !leaves_it_to_the_cabinet();
}

bool Planner::priority_alone_commands(double now_s) const {
  return right_of_way_.needs_the_signal() && !controller_leads(now_s);
}

}  // namespace greenveil

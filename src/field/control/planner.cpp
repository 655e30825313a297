#include "greenveil/field/control/planner.hpp"

#include <utility>

#include "greenveil/privacy/secure/enrolment.hpp"

namespace greenveil {

Planner::Planner(const ControllerKind& kind, ControllerSetup setup, const Site& site,
                 const CabinetStatus& status, double now_s)
    : observer_(site, setup.junction, status, now_s), plan_(own_plan(setup.junction)) {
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
    may_ask_ = true;
    return std::nullopt;
  }
  if (!std::exchange(may_ask_, false)) return std::nullopt;
  if (std::optional<Query> query = controller_->ask(lights()))
    open_round_ = RoundOrder{slot_at(now_s), std::move(*query)};
  return open_round_;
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

bool Planner::informed_within(double seconds, double now_s) const {
  return ever_released_ && now_s - failing_since_s_.value_or(now_s) < seconds;
}

}  // namespace greenveil

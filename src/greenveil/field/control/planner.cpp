#include "greenveil/field/control/planner.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/control/own_schedule.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

/// Into a second: when the lights should have followed its decision, and when a round can wait no longer.
constexpr double kFollowedS = 0.1;
constexpr double kLatestQuestionS = 0.2;
/// A cabinet that is handed back takes up its pattern within this time.
constexpr double kPatternReturnsS = 5;

}  // namespace

Planner::Planner(const ControllerKind& kind, ControllerSetup setup, const Site& site, WiredLoops loops,
                 double plan_lifetime_s, const PolledStatus& status, double now_s)
    : site_(site),
      junction_(setup.junction),
      surveyed_(setup.survey.has_value()),
      plan_lifetime_s_(plan_lifetime_s),
      observer_(site, junction_, status, now_s),
      loops_(std::move(loops)),
      right_of_way_(junction_, setup.settings, setup.max_wait_s, setup.log),
      plan_(own_plan(junction_)),
      shaped_(plan_) {
  setup.loops = loops_.loops();
  controller_ = kind.make(std::move(setup));
  observe(status, now_s, ~PhaseMask{0});
}

void Planner::observe(const PolledStatus& status, double asked_s, PhaseMask own_calls) {
  asked_s_ = asked_s;
  observer_.observe(status, asked_s);
  loops_.observe(status);
  if (status.selected_pattern == kFreePattern) selected_free_s_ = asked_s;
  if (is_coordinated(status.pattern) || asked_s - selected_free_s_ > kPatternReturnsS)
    has_a_pattern_ = is_coordinated(status.pattern);

  for (size_t phase = 0; phase < site_.phases.size(); ++phase) {
    const PhaseTiming& timing = site_.phases[phase];
    const bool has_button = !crossings_of(junction_, junction_.phases[phase]).empty();
    const PhaseMask vehicles = timing.recall == Recall::kNone && !loops_.loops().empty()
                                   ? status.calls & ~own_calls & ~loops_.phases_covered()
                                   : 0;
    unseen_calls_ |= bit_of(timing.number) & (vehicles | (has_button ? 0 : status.ped_calls));
  }
  unseen_calls_ &= ~status.greens;
}

std::optional<RoundOrder> Planner::advance(double now_s) {
  observer_.set_clock(now_s);
  if (std::exchange(second_s_, lights().now_s) != lights().now_s) {
    if (open_round_) close_round(std::nullopt, now_s);
    decide(now_s);
    may_ask_ = true;
    return std::nullopt;
  }
  // As in a simulation, it asks once the lights have followed its decision.
  const bool due =
      asked_s_ - second_s_ >= kFollowedS - kInstantS || now_s - second_s_ >= kLatestQuestionS - kInstantS;
  if (!due || !std::exchange(may_ask_, false)) return std::nullopt;
  if (std::optional<Query> query = controller_->ask(lights()))
    open_round_ = RoundOrder{slot_at(now_s), std::move(*query)};
  return open_round_;
}

void Planner::decide(double now_s) {
  if (!loops_.loops().empty()) controller_->sense(loops_.read());
  std::optional<Plan> plan = controller_->decide(lights());
  if (plan && plan->size() == plan_.size()) plan_ = std::move(*plan);
  Plan wanted = without_priority(now_s);
  answer_unseen_calls(wanted);
  shaped_ = right_of_way_.shape(wanted, lights());
}

/// Priority starts from what the lights would do without it.
Plan Planner::without_priority(double now_s) {
  const bool in_play = !desk().entries().empty() || right_of_way_.needs_the_signal();
  if (!in_play || controller_leads(now_s)) return plan_;
  const std::optional<Plan> instead = loops_.loops().empty() ? std::nullopt : controller_->stand_in(lights());
  return instead && instead->size() == plan_.size() ? *instead : own_plan_in_step(junction_, lights());
}

/// Nothing keeps a green from resting, or a phase from being skipped, but a call that is known.
void Planner::answer_unseen_calls(Plan& plan) const {
  for (size_t phase = 0; phase < plan.size() && unseen_calls_ != 0; ++phase) {
    plan[phase].skipped &= (unseen_calls_ & bit_of(site_.phases[phase].number)) == 0;
    if (lights().phases[phase].green && plan[phase].on_call)
      plan[phase].green_s = std::min(plan[phase].green_s, junction_.phases[phase].own_green_s);
  }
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

#include "greenveil/control/predictive/predictive_controller.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/control/own_schedule.hpp"
#include "greenveil/control/predictive/confidence.hpp"
#include "greenveil/control/predictive/hindrance.hpp"
#include "greenveil/control/predictive/platoon_news.hpp"
#include "greenveil/control/predictive/search.hpp"
#include "greenveil/control/predictive/when_to_ask.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {
namespace {

/// A vehicle slower than this is taken to be in a queue, wherever it is.
constexpr double kStandingMps = 3;
/// A phase is not skipped once a lane group has had no green, or only a permissive one, for this long.
constexpr double kLongestStoppedS = 100;
constexpr double kLongestYieldingS = 240;
/// A green is extended by at most this much before the controller looks again.
constexpr double kLongestHoldS = 6;

/// Until releases say otherwise, the own plan is taken to run its lanes half full.
double guessed_rate(const Junction& junction, const LaneGroup& group) {
  double green_s = 0;
  for (size_t phase = 0; phase < group.ranks.size(); ++phase) {
    if (group.ranks[phase] == group.best_rank()) green_s += junction.phases[phase].own_green_s;
  }
  const double share = std::min(1.0, green_s / cycle_s(junction, &Phase::own_green_s));
  return 0.5 * static_cast<double>(group.lanes) * group.own_share * share / kQueueHeadwayS;
}

/// The noise in a sum, over a trusted curator's. For `secure` it varies with the roster.
double typical_noise_shares(Mechanism mechanism) {
  return mechanism == Mechanism::kExact ? 0 : mechanism == Mechanism::kTwoServer ? 2 : 1.45;
}

class PredictiveController : public Controller {
 public:
  PredictiveController(const ControllerSetup& setup, const std::vector<LaneGroup>& groups)
      : junction_(setup.junction),
        settings_(setup.settings),
        survey_(setup.neighbourhood.penetration),
        news_(junction_, groups, setup.neighbourhood),
        models_(models_for(groups)),
        rollout_(junction_, models_),
        departures_(groups.size()),
        last_green_s_(groups.size()),
        ends_at_s_(junction_.phases.size(), 0),
        skipped_(junction_.phases.size(), false) {
    for (size_t phase = 0; phase < junction_.phases.size(); ++phase)
      skippable_.push_back(may_skip(junction_, phase));
    noise_variance_ =
        NoiseLaw{0, typical_noise_shares(settings_.mechanism), std::exp(-settings_.epsilon)}.variance();
  }

  std::optional<Query> ask(const Lights& lights) override {
    if (!std::exchange(may_ask_, false)) return std::nullopt;
    Query query{.epsilon = settings_.epsilon, .queued_below_mps = kStandingMps};
    const Moment moment{junction_, lights, plan_, noise_variance_, confidence_.value() >= 1};
    for (GroupModel& model : models_) {
      const std::optional<GroupModel::Question> question = question_for(model, moment);
      if (!question || query.cells.size() + GroupModel::kMostCells > kMaxCells) continue;
      if (!has_a_budget(settings_.mechanism)) model.forget_who_answered();
      model.ask(*question, query.cells);
    }
    return query.cells.empty() ? std::nullopt : std::optional(std::move(query));
  }

  void hear(const std::optional<Release>& release, const Lights& /*lights*/) override {
    std::span<const NoisySum> sums = release ? release->sums : std::span<const NoisySum>();
    for (GroupModel& model : models_) {
      if (model.open_cells() == 0) continue;
      const size_t cells = std::min(sums.size(), model.open_cells());
      model.hear(sums.first(cells), noise_tables_);
      sums = sums.subspan(cells);
    }
    if (release) confidence_.hear(*release);
    has_news_ = true;
  }

  std::optional<Plan> decide(const Lights& lights) override {
    if (!clock_s_) {
      clock_s_ = lights.now_s - 1;
      std::ranges::fill(last_green_s_, lights.now_s);
    }
    if (lights.now_s < *clock_s_ + 1 - kInstantS) return std::nullopt;
    while (lights.now_s >= *clock_s_ + 1 - kInstantS) advance_a_second(lights);
    may_ask_ = true;
    look_ahead(lights);
    plan_ = blended_plan(lights);
    return plan_;
  }

  [[nodiscard]] std::optional<double> queued_vehicles() const override {
    double queued = 0;
    for (const GroupModel& model : models_) queued += model.queue().mean();
    return queued;
  }

 private:
  std::vector<GroupModel> models_for(const std::vector<LaneGroup>& groups) {
    std::vector<GroupModel> models;
    models.reserve(groups.size());
    for (const LaneGroup& group : groups) {
      models.emplace_back(group, guessed_rate(junction_, group), survey_, news_.platoons(group.approach));
    }
    return models;
  }

  void advance_a_second(const Lights& lights) {
    ++*clock_s_;
    for (size_t group = 0; group < models_.size(); ++group) {
      const auto shown = [&](const GroupModel& model) { return rank_in(lights.state, model.group()); };
      const int rank = shown(models_[group]);
      models_[group].set_own_share(own_share(models_, group));
      departures_[group] =
          models_[group].advance(rank, news_.openness()[group] * unhindered_share(models_, group, shown));
      if (rank > 0) last_green_s_[group] = *clock_s_;
    }
    news_.update(std::llround(*clock_s_), models_, departures_);
    double longest = 0;
    for (const GroupModel& model : models_)
      longest = std::max(longest, model.queue().mean() / static_cast<double>(model.group().lanes));
    confidence_.advance_a_second(longest);
  }

  [[nodiscard]] double time_to_minimum_s(const Lights& lights, size_t phase) const {
    return lights.phases[phase].green_start_s + junction_.phases[phase].min_green_s - lights.now_s;
  }

  /// A phase may be skipped only on recent evidence, and only for so long.
  [[nodiscard]] std::vector<bool> optional_phases(const Lights& lights) const {
    std::vector<bool> optional = skippable_;
    for (size_t phase = 0; phase < optional.size(); ++phase) {
      if (confidence_.value() < 0.5 || lights.phases[phase].green ||
          lights.now_s - lights.phases[phase].green_end_s > kLongestYieldingS)
        optional[phase] = false;
      for (size_t group = 0; group < models_.size() && optional[phase]; ++group) {
        if (!serves_best(models_, group, phase)) continue;
        const bool known = models_[group].seconds_since_heard() <= 3 * kEvidenceLastsS;
        optional[phase] = known && lights.now_s - last_green_s_[group] < kLongestStoppedS;
      }
    }
    return optional;
  }

  void look_ahead(const Lights& lights) {
    std::vector<size_t> open_rings;
    bool due = std::exchange(has_news_, false);
    const auto& rings = junction_.groups[lights.group].rings;
    for (size_t ring = 0; ring < rings.size(); ++ring) {
      for (const size_t phase : rings[ring]) {
        if (!lights.phases[phase].green || time_to_minimum_s(lights, phase) > 1 - kInstantS) continue;
        open_rings.push_back(ring);
        due = due || ends_at_s_[phase] < lights.now_s + 1 - kInstantS;
      }
    }
    if (open_rings.empty() || !due || confidence_.value() <= 0) return;

    rollout_.start_from(lights, models_, news_.openness());
    const Choice choice = best_choice(rollout_, junction_, lights.group, open_rings, optional_phases(lights));
    Outlook outlook;
    (void)rollout_.cost_of(choice, &outlook);
    news_.announce(std::llround(*clock_s_), outlook.departures);
    skipped_ = outlook.skipped;
    for (const size_t ring : open_rings) {
      for (const size_t phase : rings[ring]) {
        if (lights.phases[phase].green)
          ends_at_s_[phase] = lights.now_s + std::min<double>(outlook.green_ends_in_s[ring], kLongestHoldS);
      }
    }
  }

  [[nodiscard]] Plan blended_plan(const Lights& lights) const {
    const double confidence = confidence_.in_timing();
    Plan plan = confidence < 1 ? own_plan_in_step(junction_, lights) : Plan(junction_.phases.size());
    for (size_t phase = 0; phase < plan.size(); ++phase) {
      const PhaseLight& light = lights.phases[phase];
      const double wanted_s = std::max(junction_.phases[phase].min_green_s,
                                       light.green ? ends_at_s_[phase] - light.green_start_s : 0);
      // With less confidence a green may stray less from its own length.
      const double own_s = plan[phase].green_s;
      const double leeway_s = confidence < 1 ? own_s * confidence / (1 - confidence) : 1e9;
      plan[phase] = {std::clamp(wanted_s, own_s - leeway_s, own_s + leeway_s),
                     confidence > 0 && skipped_[phase]};
    }
    return plan;
  }

  const Junction& junction_;
  ControlSettings settings_;
  PenetrationSurvey& survey_;
  PlatoonNews news_;
  std::vector<GroupModel> models_;
  Rollout rollout_;
  NoiseTables noise_tables_;
  Confidence confidence_;
  double noise_variance_ = 0;
  std::vector<bool> skippable_;
  std::vector<double> departures_;
  std::vector<double> last_green_s_;  ///< By lane group.

  std::optional<double> clock_s_;  ///< The model's, in whole seconds from the start.

  bool may_ask_ = false;
  bool has_news_ = false;
  std::vector<double> ends_at_s_;  ///< By phase.
  std::vector<bool> skipped_;
  Plan plan_;
};

}  // namespace

std::unique_ptr<Controller> make_predictive_controller(ControllerSetup setup) {
  return std::make_unique<PredictiveController>(setup, lane_groups_of(setup.junction));
}

}  // namespace greenveil

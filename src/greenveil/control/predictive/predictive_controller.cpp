#include "greenveil/control/predictive/predictive_controller.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/control/own_schedule.hpp"
#include "greenveil/control/predictive/group_loops.hpp"
#include "greenveil/control/predictive/hindrance.hpp"
#include "greenveil/control/predictive/mandate.hpp"
#include "greenveil/control/predictive/platoon_news.hpp"
#include "greenveil/control/predictive/worth.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {
namespace {

constexpr int64_t kReviewS = 10;

class PredictiveController : public Controller {
 public:
  explicit PredictiveController(const ControllerSetup& setup)
      : junction_(setup.junction),
        settings_(setup.settings),
        penetration_(junction_.id, setup.neighbourhood),
        models_(make_models()),
        news_(junction_, models_, setup.neighbourhood, options_),
        calls_(setup, options_.loops),
        loops_(junction_, models_, calls_),
        mandate_(junction_, models_, penetration_, options_, setup.log),
        worth_(junction_, models_, options_),
        actuation_(junction_, setup.log),
        stand_in_(junction_, {}),
        actuated_(setup.own_plan_actuated),
        retimed_(setup.survey.has_value()) {
    if (!setup.survey) return;
    penetration_.start_from(setup.survey->penetration);
    for (GroupModel& model : models_) model.start_from(*setup.survey);
  }

  std::optional<Query> ask(const Lights& lights) override {
    if (!std::exchange(may_ask_, false)) return std::nullopt;
    choose_questions(mandate_.believes() ? worth_.needs(lights, wants_) : std::vector<Need>(models_.size()));
    if (open_.empty()) return std::nullopt;
    Query query{.epsilon = settings_.epsilon, .queued_below_mps = options_.slow_mps};
    for (const Open& open : open_) {
      for (const Question::Band& band : open.question.bands) {
        query.cells.push_back({.links = models_[open.group].group().links,
                               .motion = band.slow_only ? Motion::kQueued : Motion::kAny,
                               .from_s = static_cast<double>(band.from_s),
                               .to_s = static_cast<double>(band.to_s)});
      }
    }
    return query;
  }

  void hear(const std::optional<Release>& release, const Lights& lights) override {
    const std::vector<Open> asked = std::exchange(open_, {});
    if (!release) return;
    mandate_.hear(*release, lights.now_s);
    noise_.forget_if_large();
    std::vector<NoisyCount> counts;
    counts.reserve(release->sums.size());
    for (const NoisySum& sum : release->sums) counts.push_back(noise_.read(sum));
    std::span<const NoisyCount> rest = counts;
    for (const auto& [group, question] : asked) {
      if (rest.size() < question.bands.size()) break;
      models_[group].hear(question, rest.first(question.bands.size()), has_a_budget(settings_.mechanism));
      loops_.check(group, rest.first(question.bands.size()));
      rest = rest.subspan(question.bands.size());
    }
  }

  void sense(std::span<const LoopReading> readings) override { calls_.sense(readings); }

  std::optional<Plan> decide(const Lights& lights) override {
    wants_ = calls_.wants(lights);
    loops_.gather();
    const int64_t second = std::llround(std::floor(lights.now_s + kInstantS));
    // After a jump of the clock, only so much is made up.
    second_ = std::clamp(second_, second - kReviewS, second);
    while (second_ < second) advance_a_second(lights);
    if (mandate_.defers()) return own_plan_in_step(junction_, lights);
    worth_.add_wants(lights, mandate_.believes(), wants_);
    return actuation_.plan(wants_, lights);
  }

  std::optional<Plan> stand_in(const Lights& lights) override {
    if (!actuated_) return std::nullopt;
    std::vector<Want> wants = wants_;
    worth_.add_wants(lights, false, wants);
    return stand_in_.plan(wants, lights);
  }

  [[nodiscard]] bool defers() const override { return mandate_.defers(); }

  [[nodiscard]] std::optional<double> queued_vehicles() const override {
    double queued = 0;
    for (const GroupModel& model : models_) queued += model.queue().likely();
    return queued;
  }

 private:
  struct Open {
    size_t group = 0;
    Question question;
  };

  [[nodiscard]] std::vector<GroupModel> make_models() const {
    std::vector<GroupModel> models;
    for (LaneGroup& group : lane_groups_of(junction_))
      models.emplace_back(junction_, std::move(group), options_, penetration_);
    return models;
  }

  /// A round costs every vehicle a report, so one that must be held takes the questions that are nearly due.
  void choose_questions(std::vector<Need> needs) {
    open_.clear();
    for (const bool batching : {false, true}) {
      if (batching && open_.empty()) return;
      open_.clear();
      for (size_t group = 0; group < models_.size() && open_.size() < kMaxCells / Question::kMostBands;
           ++group) {
        needs[group].batching = batching;
        if (auto question = question_for(models_[group], needs[group], penetration_, options_))
          open_.push_back({group, std::move(*question)});
      }
    }
  }

  void advance_a_second(const Lights& lights) {
    may_ask_ = true;
    if (++second_ % kReviewS == 0) review(lights.now_s);
    ranks_.clear();
    for (const GroupModel& model : models_) ranks_.push_back(rank_in(lights.state, model.group()));
    for (size_t group = 0; group < models_.size(); ++group) {
      const double unhindered = ranks_[group] == 0 ? 0 : unhindered_share(models_, group, ranks_);
      models_[group].advance(ranks_[group], news_.openness(group) * unhindered);
    }
    loops_.tell(models_);
    news_.update(second_, models_);
  }

  void review(double now_s) {
    ByPenetration evidence{};
    for (const GroupModel& model : models_)
      std::ranges::transform(evidence, model.evidence(), evidence.begin(), std::plus());
    penetration_.publish(evidence, now_s);
    penetration_.pool(now_s);
    for (GroupModel& model : models_) model.refresh(kReviewS);
    for (size_t group = 0; group < models_.size(); ++group) models_[group].lanes = own_lanes(models_, group);
    const Appraisal appraisal = appraise_own_plan(junction_, models_, penetration_, options_);
    worth_.allow_for(appraisal.busy);
    const bool close_coupled = news_.shortest_link_m() < options_.close_coupled_m;
    mandate_.review(now_s, kReviewS,
                    {.has_loops = !calls_.lanes().empty(),
                     .actuated = actuated_,
                     .coordinated = news_.shortest_link_m() < options_.coordinated_m,
                     .close_coupled = close_coupled || news_.must_meter(),
                     .own_plan = appraisal,
                     .retimed = retimed_});
    news_.ask_for_metering(close_coupled && mandate_.defers());
  }

  const Junction& junction_;
  ControlSettings settings_;
  PredictiveOptions options_;
  Penetration penetration_;
  std::vector<GroupModel> models_;
  PlatoonNews news_;
  Calls calls_;
  GroupLoops loops_;
  Mandate mandate_;
  Worth worth_;
  Actuation actuation_;
  Actuation stand_in_;
  bool actuated_;
  bool retimed_;
  NoiseTables noise_;

  int64_t second_ = INT64_MAX;  ///< The models' clock.
  bool may_ask_ = false;
  std::vector<int> ranks_;  ///< By group.
  std::vector<Want> wants_;
  std::vector<Open> open_;
};

}  // namespace

std::unique_ptr<Controller> make_predictive_controller(ControllerSetup setup) {
  return std::make_unique<PredictiveController>(setup);
}

}  // namespace greenveil

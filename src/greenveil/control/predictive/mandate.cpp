#include "greenveil/control/predictive/mandate.hpp"

#include <algorithm>

namespace greenveil {
namespace {

/// A vehicle is counted until it is as far past the line as it began before it: about this long in town.
constexpr double kLeavingS = 45;
constexpr double kVisitS = 100;
constexpr double kVisitsMemoryS = 1800;
constexpr double kHeadsMemoryS = 120;
constexpr double kLateS = 20;
constexpr double kLongestDoubtS = 7200;
constexpr std::string_view kWasteful = "the own plan's cycle is far longer than the traffic needs";

}  // namespace

Mandate::Mandate(const Junction& junction, const std::vector<GroupModel>& models,
                 const Penetration& penetration, const PredictiveOptions& options, DecisionLog log)
    : junction_(junction),
      models_(models),
      penetration_(penetration),
      options_(options),
      log_(std::move(log)),
      doubt_s_(options.reason_lasts_s / 2) {}

void Mandate::hear(const Release& release, double now_s) {
  constexpr double kClearVariance = 0.5;
  heard_s_ = now_s;
  heads_ = static_cast<double>(release.vehicles);
  if (release.vehicles > 0 && !release.sums.empty())
    clarity_ = kClearVariance / std::max(kClearVariance, release.sums.front().noise.variance());
}

std::optional<std::string_view> Mandate::reason_to_believe(const Setting& setting) const {
  // The own plan's detectors see every vehicle, and answers only some.
  if (setting.actuated) return std::nullopt;
  const Appraisal& own = setting.own_plan;
  const double own_cycle_s = cycle_s(junction_, &Phase::own_green_s);
  // Queues must have had time to form.
  if (visits_ < options_.least_visits || listened_s_ < own_cycle_s * options_.least_cycles / 2)
    return std::nullopt;
  if (setting.retimed && penetration_.at_least() < options_.ample_penetration) return std::nullopt;
  const bool useful = penetration_.at_least() >= options_.useful_penetration;
  if (useful && is_wasteful(own, options_.wasteful_cycle)) return kWasteful;
  if (setting.coordinated || penetration_.at_least() < options_.ample_penetration) return std::nullopt;
  if (listened_s_ >= options_.least_cycles * own_cycle_s && is_wasteful(own, 1))
    return "enough vehicles are connected to run a shorter cycle";
  if (own.left_over > options_.overloaded_places && own.slack >= options_.least_slack)
    return "the own plan leaves a long queue behind, and has green to spare elsewhere";
  return std::nullopt;
}

std::optional<std::string_view> Mandate::reason_to_doubt(double now_s, const Setting& setting) const {
  const Appraisal& own = setting.own_plan;
  if (is_deaf(now_s)) return "no round has been released for long";
  if (now_s < doubts_until_s_) return doubt_;
  if (own.busy >= options_.saturated && own.slack < options_.least_slack / 3)
    return "every green of the own plan is needed in full";
  if (penetration_.at_least() < options_.useful_penetration && own.cycle_needed > options_.fitting_cycle)
    return "the own plan's cycle fits the traffic after all";
  return std::nullopt;
}

bool Mandate::is_wasteful(const Appraisal& own, double share) const {
  return own.cycle_at_worst < share &&
         (1 - own.cycle_at_worst) * cycle_s(junction_, &Phase::own_green_s) >= options_.least_cycle_saved_s;
}

bool Mandate::is_deaf(double now_s) const { return now_s - heard_s_ > options_.longest_unasked_s + kLateS; }

/// Vehicles that have answered are silent, but still counted. Many more than the belief can account for are
/// stuck somewhere that it does not know of. More than under the own plan are being served worse.
void Mandate::check_head_count(double now_s, double seconds) {
  double believed = 0;
  for (const GroupModel& model : models_)
    believed += model.queue().mean() + model.rate() * (model.group().reach_s + kLeavingS);
  const double allowed = options_.surplus_heads * (penetration_.mean() * believed + 2);
  unexplained_ += (heads_ - allowed - unexplained_) * seconds / kHeadsMemoryS;
  usual_heads_ += (heads_ - usual_heads_) * seconds / kHeadsMemoryS;
  if (!believes_) {
    own_heads_ = std::max(heads_, own_heads_ * (1 - seconds / kVisitsMemoryS));
  } else if (unexplained_ > 0) {
    back_off(now_s, "more vehicles are in the zone than it can account for");
  } else if (usual_heads_ > own_heads_ + options_.added_heads) {
    back_off(now_s, "more vehicles are in the zone than under the own plan");
  }
}

void Mandate::back_off(double now_s, std::string_view doubt) {
  doubt_ = doubt;
  doubts_until_s_ = now_s + doubt_s_;
  doubt_s_ = std::min(2 * doubt_s_, kLongestDoubtS);
}

/// Decides for a signal with no loops, and says why.
std::string_view Mandate::review_vehicles(double now_s, const Setting& setting) {
  std::string_view reason = "what has been heard no longer speaks against the own plan";
  if (const std::optional<std::string_view> doubt = reason_to_doubt(now_s, setting)) {
    believes_until_s_ = now_s;
    reason = *doubt;
  } else if (const std::optional<std::string_view> belief = reason_to_believe(setting)) {
    believes_until_s_ = now_s + options_.reason_lasts_s;
    reason = *belief;
  }
  believes_ = now_s < believes_until_s_;
  defers_ = !believes_;
  return reason;
}

/// The same for one with loops. Answers add nothing to those but risk.
std::string_view Mandate::review_loops(double now_s, const Setting& setting) {
  const Appraisal& own = setting.own_plan;
  if (watched_s_ >= cycle_s(junction_, &Phase::own_green_s) * options_.least_cycles / 2) {
    if (own.busy >= options_.saturated_by_loops) saturated_until_s_ = now_s + options_.reason_lasts_s;
    if (is_wasteful(own, options_.wasteful_cycle)) wasteful_until_s_ = now_s + options_.reason_lasts_s;
  }
  believes_ = false;
  defers_ = true;
  if (setting.actuated && setting.retimed) return "the own plan has loops too, and is fitted to a survey";
  if (now_s < saturated_until_s_) return "its loops show that it is saturated";
  if (setting.close_coupled || (setting.coordinated && (setting.actuated || now_s >= wasteful_until_s_)))
    return "its neighbours count on the own plan";
  defers_ = false;
  return setting.coordinated ? kWasteful : "its loops see every vehicle";
}

void Mandate::review(double now_s, double seconds, const Setting& setting) {
  if (is_deaf(now_s)) heads_ = 0;
  watched_s_ += seconds;
  listened_s_ += heads_ > 0 ? seconds : 0;
  visits_ += (clarity_ * heads_ / kVisitS - visits_ / kVisitsMemoryS) * seconds;
  check_head_count(now_s, seconds);
  const bool deferred = defers_;
  const std::string_view reason =
      setting.has_loops ? review_loops(now_s, setting) : review_vehicles(now_s, setting);
  if (log_ && defers_ != deferred) {
    log_({now_s, "signal",
          defers_     ? "own plan runs"
          : believes_ ? "timed from vehicles"
                      : "timed from loops",
          std::string(reason)});
  }
}

}  // namespace greenveil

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
  const Appraisal& own = setting.own_plan;
  const double own_cycle_s = cycle_s(junction_, &Phase::own_green_s);
  // Queues must have had time to form.
  if (visits_ < options_.least_visits || listened_s_ < own_cycle_s * options_.least_cycles / 2)
    return std::nullopt;
  const bool useful = penetration_.at_least() >= options_.useful_penetration;
  const bool known = useful || (!own.blocking_turns && listened_s_ >= options_.least_cycles * own_cycle_s);
  const double wasteful = setting.close_coupled ? options_.close_coupled_cycle
                          : useful              ? options_.long_cycle
                                                : options_.wasteful_cycle;
  if (!setting.has_loops && known && own.cycle_needed < wasteful &&
      (1 - own.cycle_needed) * own_cycle_s >= options_.least_cycle_saved_s)
    return "the own plan's cycle is far longer than the traffic needs";
  if (setting.close_coupled || !useful) return std::nullopt;
  if (setting.has_loops) return "enough vehicles are connected to help the loops";
  if (penetration_.at_least() >= options_.ample_penetration) return "enough vehicles are connected";
  if (own.left_over > options_.overloaded_places && own.slack >= options_.least_slack)
    return "the own plan leaves a long queue behind, and has green to spare elsewhere";
  return std::nullopt;
}

std::optional<std::string_view> Mandate::reason_to_doubt(double now_s, const Setting& setting) const {
  const Appraisal& own = setting.own_plan;
  if (is_deaf(now_s)) return "no round has been released for long";
  if (now_s < doubts_until_s_) return "more vehicles are in the zone than it can account for";
  if (setting.has_loops) return std::nullopt;
  if (own.busy >= options_.saturated && own.slack < options_.least_slack / 3)
    return "every green of the own plan is needed in full";
  if (penetration_.at_least() < options_.useful_penetration && own.cycle_needed > options_.fitting_cycle)
    return "the own plan's cycle fits the traffic after all";
  return std::nullopt;
}

bool Mandate::is_deaf(double now_s) const { return now_s - heard_s_ > options_.longest_unasked_s + kLateS; }

/// Vehicles that have answered are silent, but still counted. Many more than the belief can account for are
/// stuck somewhere that it does not know of.
void Mandate::check_head_count(double now_s, double seconds) {
  double believed = 0;
  for (const GroupModel& model : models_)
    believed += model.queue().mean() + model.rate() * (model.group().reach_s + kLeavingS);
  const double allowed = options_.surplus_heads * (penetration_.mean() * believed + 2);
  unexplained_ += (heads_ - allowed - unexplained_) * seconds / kHeadsMemoryS;
  if (unexplained_ <= 0 || !believes_) return;
  doubts_until_s_ = now_s + doubt_s_;
  doubt_s_ = std::min(2 * doubt_s_, kLongestDoubtS);
}

void Mandate::review(double now_s, double seconds, const Setting& setting) {
  if (is_deaf(now_s)) heads_ = 0;
  listened_s_ += heads_ > 0 ? seconds : 0;
  visits_ += (clarity_ * heads_ / kVisitS - visits_ / kVisitsMemoryS) * seconds;
  check_head_count(now_s, seconds);
  std::string_view reason = "what has been heard no longer speaks against the own plan";
  if (const std::optional<std::string_view> doubt = reason_to_doubt(now_s, setting)) {
    believes_until_s_ = now_s;
    reason = *doubt;
  } else if (const std::optional<std::string_view> belief = reason_to_believe(setting)) {
    believes_until_s_ = now_s + options_.reason_lasts_s;
    reason = *belief;
  }
  const bool believes = now_s < believes_until_s_;
  const bool defers = !believes && (!setting.has_loops || setting.close_coupled);
  if (log_ && (believes != believes_ || defers != defers_)) {
    log_({now_s, "signal",
          defers     ? "own plan runs"
          : believes ? "timed from vehicles"
                     : "timed from loops",
          std::string(defers_ && !believes ? "its loops see every vehicle" : reason)});
  }
  believes_ = believes;
  defers_ = defers;
}

}  // namespace greenveil

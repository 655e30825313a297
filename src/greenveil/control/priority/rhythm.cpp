#include "greenveil/control/priority/rhythm.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/control/own_schedule.hpp"
#include "greenveil/signal/cycle_layout.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

constexpr double kLaneFlow = 0.5;
/// Lanes beside the busiest carry this share of its traffic.
constexpr double kOtherLanes = 0.6;
/// The weight of the latest green in what is usual.
constexpr double kLearning = 0.25;
/// An actuated green that has not ended is taken to last this much longer.
constexpr double kGoesOnS = 2;
constexpr double kLongestQueueS = 120;

bool has_the_same_greens(const Plan& one, const Plan& other) {
  return std::ranges::equal(one, other, {}, &PhasePlan::green_s, &PhasePlan::green_s);
}

}  // namespace

double change_s(const Phase& phase) {
  double total_s = 0;
  for (const Step& step : phase.change) total_s += std::ceil(step.duration_s - kInstantS);
  return total_s;
}

Rhythm::Rhythm(const Junction& junction, const PriorityOptions& options)
    : junction_(junction),
      options_(options),
      running_s_(junction.phases.size()),
      started_s_(junction.phases.size()),
      running_(junction.phases.size()),
      first_queue_s_(junction.phases.size()),
      linked_(std::ranges::any_of(junction.links,
                                  [](const Link& link) { return link.next_signal.has_value(); })) {
  const std::vector<Stream> streams = streams_of(junction);
  for (size_t phase = 0; phase < streams.size(); ++phase) {
    seen_s_.push_back(junction.phases[phase].own_green_s);
    const auto lanes = static_cast<double>(streams[phase].lanes);
    beats_.push_back({.usual_s = junction.phases[phase].own_green_s,
                      .discharge = kLaneFlow * std::min(lanes, 1 + kOtherLanes * (lanes - 1))});
  }
  lay_out_cycle();
}

void Rhythm::lay_out_cycle() {
  const CycleLayout layout = greenveil::lay_out_cycle(junction_, [&](size_t phase) {
    const Phase& limits = junction_.phases[phase];
    return keeps_step_ || !is_only_for_a_call(junction_, limits)
               ? beats_[phase].usual_s + duration_s(limits.change)
               : 0;
  });
  for (size_t phase = 0; phase < beats_.size(); ++phase)
    beats_[phase].due_s = junction_.own_offset_s.value_or(0) + layout.green_starts_s[phase];
  cycle_s_ = std::max(1.0, layout.cycle_s);
  const double saturation = actuated_ ? options_.actuated_saturation : options_.fixed_saturation;
  for (Beat& beat : beats_) beat.flow_ratio = saturation * std::min(1.0, beat.usual_s / cycle_s_);
}

void Rhythm::watch(const Plan& plan, const Lights& lights, bool disturbed) {
  const double step_s = std::max(0.0, lights.now_s - watched_s_.value_or(lights.now_s));
  watched_s_ = lights.now_s;
  actuated_ = std::ranges::any_of(plan, &PhasePlan::on_call);
  keeps_step_ =
      !actuated_ && junction_.own_offset_s && has_the_same_greens(plan, own_plan_in_step(junction_, lights));
  for (size_t phase = 0; phase < beats_.size(); ++phase) {
    Beat& beat = beats_[phase];
    const Phase& limits = junction_.phases[phase];
    const PhaseLight& light = lights.phases[phase];
    const auto within_limits = [&](double green_s) {
      return std::isnan(green_s) ? limits.min_green_s
                                 : std::clamp(green_s, limits.min_green_s, limits.max_green_s);
    };
    beat.expected = !plan[phase].skipped;
    if (running_[phase] && !light.green && !disturbed)
      seen_s_[phase] += kLearning * (within_limits(light.green_end_s - light.green_start_s) - seen_s_[phase]);
    beat.usual_s = actuated_     ? seen_s_[phase]
                   : keeps_step_ ? limits.own_green_s
                                 : within_limits(plan[phase].green_s);
    if (light.green && (!running_[phase] || started_s_[phase] != light.green_start_s))
      first_queue_s_[phase] = beat.queue_s;
    running_[phase] = light.green;
    started_s_[phase] = light.green_start_s;
    beat.queue_s =
        std::clamp(beat.queue_s + (beat.flow_ratio - (light.green ? 1 : 0)) * step_s, 0.0, kLongestQueueS);
    if (!actuated_) {
      running_s_[phase] = length_s(phase, light.green_start_s, first_queue_s_[phase]);
      continue;
    }
    const double lasted_s = lights.now_s - light.green_start_s;
    const bool gaps_out = light.green && !(plan[phase].green_s > lasted_s);
    running_s_[phase] = gaps_out ? 0 : std::max(beat.usual_s, lasted_s + kGoesOnS);
    if (gaps_out && lasted_s < limits.max_green_s - kGoesOnS) beat.queue_s = 0;
  }
  lay_out_cycle();
}

double Rhythm::late_s(size_t phase, double start_s) const {
  return keeps_step_ ? std::remainder(start_s - beats_[phase].due_s, cycle_s_) : 0;
}

double Rhythm::length_s(size_t phase, double start_s, double queue_s) const {
  const Beat& beat = beats_[phase];
  if (!keeps_step_) return beat.usual_s;
  const double pressure = queue_s / std::max(kInstantS, beat.flow_ratio * (cycle_s_ - beat.usual_s));
  const double share = linked_ ? options_.recovery_share_linked : options_.recovery_share_alone;
  const double least =
      std::clamp(share * std::max(1.0, pressure / options_.felt_pressure), share, options_.most_stretch);
  const double length_s = std::clamp(beat.usual_s - late_s(phase, start_s), least * beat.usual_s,
                                     options_.most_stretch * beat.usual_s);
  const Phase& limits = junction_.phases[phase];
  return std::clamp(length_s, limits.min_green_s, limits.max_green_s);
}

}  // namespace greenveil

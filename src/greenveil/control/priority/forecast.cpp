#include "greenveil/control/priority/forecast.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "greenveil/control/lane_groups.hpp"
#include "greenveil/control/loops/actuation.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

using Treatment = Forecast::Treatment;

/// Cycles to run after the last claim, so that what is left over has its cost too.
constexpr int kSettlingLaps = 2;
constexpr int kMostLaps = 12;
constexpr double kNever = std::numeric_limits<double>::max();

struct Slot {
  size_t phase = 0;
  double from_s = 0;
  double to_s = 0;
  Treatment treatment = Treatment::kAsUsual;
};

/// One stay between two barriers.
struct Stay {
  std::vector<Slot> slots;
  double end_s = 0;
};

/// A phase's made-up queue, in seconds of green.
struct Backlog {
  double queue_s = 0;
  double at_s = 0;
};

class Forecaster {
 public:
  Forecaster(const Junction& junction, const Rhythm& rhythm, const Lights& lights,
             std::span<const Claim> claims, const PriorityOptions& options)
      : junction_(junction),
        rhythm_(rhythm),
        lights_(lights),
        claims_(claims),
        options_(options),
        turned_(junction.phases.size()),
        walked_(junction.phases.size()),
        time_s_(lights.now_s) {
    forecast_.turns.resize(junction.phases.size());
    forecast_.passes_s.assign(claims.size(), kNever);
    for (size_t phase = 0; phase < junction.phases.size(); ++phase)
      backlogs_.push_back({rhythm[phase].queue_s, lights.now_s});
  }

  Forecast run(std::span<const Tactic> tactics) {
    int settled_laps = 0;
    for (int lap = 0; lap < kMostLaps && settled_laps < kSettlingLaps; ++lap) {
      if (std::ranges::count(forecast_.passes_s, kNever) == 0) ++settled_laps;
      const double start_s = time_s_;
      const double delay = forecast_.car_delay;
      for (size_t step = 0; step < junction_.groups.size(); ++step) {
        while (!tactics.empty() && forecast_.passes_s[tactics.front().claim] < kNever)
          tactics = tactics.subspan(1);
        group_ = (lights_.group + step) % junction_.groups.size();
        present_ = lap == 0 && step == 0;
        serve(choose_stay(tactics.empty() ? nullptr : &tactics.front()),
              !tactics.empty() && claims_[tactics.front().claim].emergency);
      }
      for (size_t phase = 0; phase < backlogs_.size(); ++phase) wait_until(phase, time_s_);
      forecast_.settled_rate = (forecast_.car_delay - delay) / std::max(1.0, time_s_ - start_s);
    }
    forecast_.end_s = time_s_;
    forecast_.possible = forecast_.possible && tactics.empty();
    for (double& pass_s : forecast_.passes_s) pass_s = std::min(pass_s, time_s_ + rhythm_.cycle_s());
    return std::move(forecast_);
  }

 private:
  [[nodiscard]] bool is_running(size_t phase) const { return present_ && lights_.phases[phase].green; }

  [[nodiscard]] double queue_at(size_t phase, double time_s) const {
    const Backlog& backlog = backlogs_[phase];
    return backlog.queue_s + rhythm_[phase].flow_ratio * std::max(0.0, time_s - backlog.at_s);
  }

  /// Whether somebody will still be waiting at one of its crossings.
  [[nodiscard]] bool is_pressed(size_t phase) const {
    return !walked_[phase] && pressed_since_s(junction_, junction_.phases[phase], lights_);
  }

  [[nodiscard]] double least_s(size_t phase, bool yields_to_emergency) const {
    const Phase& limits = junction_.phases[phase];
    const PhaseLight& light = lights_.phases[phase];
    if (is_running(phase))
      return std::max({limits.min_green_s, light.walk_until_s - light.green_start_s,
                       lights_.now_s - light.green_start_s});
    const bool walks = has_timed_walk(limits)
                           ? !yields_to_emergency && (is_pressed(phase) || !limits.walk->on_call)
                           : is_pressed(phase);
    return std::ceil(walks ? green_for_walk_s(limits) : limits.min_green_s);
  }

  /// When the claim gets over the line, if a green of this phase from then on lasts long enough.
  [[nodiscard]] double pass_s(const Claim& claim, size_t phase, double from_s) const {
    if (!is_green(junction_.phases[phase].state[claim.link])) return kNever;
    if (claim.due_s) return is_running(phase) ? kNever : from_s;
    const double start_s = std::max(from_s, lights_.now_s);
    const double ahead_s = queue_at(phase, start_s) + rhythm_[phase].flow_ratio * (claim.arrival_s - start_s);
    const double queue_s =
        std::min(std::max(ahead_s, claim.window_s), claim.emergency ? options_.emergency_queue_s : kNever);
    const double cleared_s = std::max(start_s, from_s + claim.lead_s) + queue_s;
    const Link& link = junction_.links[claim.link];
    const bool yields =
        link.turn != 's' && link.turn != 'r' && !is_protected(junction_.phases[phase].state[claim.link]);
    return std::max(claim.arrival_s + claim.window_s, cleared_s) + (yields ? options_.yielding_s : 0);
  }

  [[nodiscard]] bool is_skipped(size_t phase, const Claim& claim) const {
    if (claim.emergency) return !junction_.joined;
    return may_skip(junction_, phase) && !is_pressed(phase);
  }

  /// Pedestrians are owed no more than the own plan gives them, so for them a phase keeps its share of that.
  [[nodiscard]] double squeezed_s(const Tactic& tactic, size_t phase, double from_s) const {
    if (tactic.squeeze >= 1) return kNever;
    const double owed_s = claims_[tactic.claim].due_s
                              ? own_share_s(junction_, phase, from_s - lights_.phases[phase].green_end_s)
                              : 0;
    return std::max(owed_s, tactic.squeeze * rhythm_[phase].usual_s);
  }

  /// Where a ring stands now: the first of its phases that is yet to end, and when that starts.
  [[nodiscard]] std::pair<size_t, double> place_in(const std::vector<size_t>& ring) const {
    std::pair<size_t, double> place(0, time_s_);
    for (size_t index = 0; present_ && index < ring.size(); ++index) {
      const PhaseLight& light = lights_.phases[ring[index]];
      if (light.green) return {index, light.green_start_s};
      if (light.next) return {index, place.second};
      if (light.green_end_s > lights_.group_start_s)
        place = {index + 1, std::max(time_s_, light.green_end_s + change_s(junction_.phases[ring[index]]))};
    }
    return place;
  }

  /// Returns when the ring reaches the barrier, or never if the target cannot be held long enough.
  double lay_out(const std::vector<size_t>& ring, const Tactic* tactic, std::optional<size_t> target,
                 Stay& stay) const {
    auto [index, time_s] = place_in(ring);
    const Claim* claim = tactic != nullptr ? &claims_[tactic->claim] : nullptr;
    const auto rest = std::span(ring).subspan(index);
    bool in_the_way = claim != nullptr && (!target || std::ranges::count(rest, *target) > 0);
    for (const size_t phase : rest) {
      const Phase& limits = junction_.phases[phase];
      in_the_way = in_the_way && phase != target;
      const bool begun = is_running(phase) || (present_ && lights_.phases[phase].next);
      if (!begun && in_the_way && tactic->skips && is_skipped(phase, *claim)) {
        stay.slots.push_back({phase, time_s, time_s, Treatment::kSkipped});
        continue;
      }
      const bool unwanted = is_only_for_a_call(junction_, limits) ||
                            (!rhythm_[phase].expected && !turned_[phase] && !lights_.phases[phase].green);
      if (!begun && unwanted && phase != target && !is_pressed(phase)) continue;
      const double usual_s = is_running(phase) ? rhythm_.running_length_s(phase)
                                               : rhythm_.length_s(phase, time_s, queue_at(phase, time_s));
      const double floor_s = least_s(phase, in_the_way && claim->emergency);
      const double cut_s = in_the_way ? squeezed_s(*tactic, phase, time_s) : kNever;
      Slot slot{phase, time_s, time_s + std::max(floor_s, std::round(std::min(usual_s, cut_s))),
                in_the_way && (cut_s < usual_s || claim->emergency) ? Treatment::kCut : Treatment::kAsUsual};
      if (phase == target && !hold(*claim, slot)) return kNever;
      stay.slots.push_back(slot);
      time_s = slot.to_s + change_s(limits);
    }
    return time_s;
  }

  [[nodiscard]] bool hold(const Claim& claim, Slot& slot) const {
    const double needed_s = std::ceil(pass_s(claim, slot.phase, slot.from_s) + options_.trail_s);
    slot.treatment = needed_s > slot.to_s ? Treatment::kHeld : Treatment::kWanted;
    if (needed_s <= slot.to_s) return true;
    const double max_s = junction_.phases[slot.phase].max_green_s;
    // One that has had green for so long, and has not gone, is held up by something else.
    const double emergency_s = std::max(0.0, claim.first_arrival_s - slot.from_s) + claim.hold_s;
    const double longest_s = claim.emergency      ? emergency_s
                             : rhythm_.actuated() ? max_s
                                                  : std::min(max_s, slot.to_s - slot.from_s + claim.hold_s);
    slot.to_s = needed_s;
    return needed_s - slot.from_s <= longest_s;
  }

  [[nodiscard]] Stay stay_with(const Tactic* tactic, std::optional<size_t> target) const {
    Stay stay{{}, time_s_};
    std::vector<size_t> lasts;
    for (const std::vector<size_t>& ring : junction_.groups[group_].rings) {
      const size_t first = stay.slots.size();
      stay.end_s = std::max(stay.end_s, lay_out(ring, tactic, target, stay));
      for (size_t slot = stay.slots.size(); slot-- > first;) {
        if (stay.slots[slot].treatment == Treatment::kSkipped) continue;
        lasts.push_back(slot);
        break;
      }
    }
    // A ring that is early rests in green.
    for (const size_t last : lasts) {
      Slot& slot = stay.slots[last];
      slot.to_s = std::max(slot.to_s, stay.end_s - change_s(junction_.phases[slot.phase]));
    }
    if (target && std::ranges::count(stay.slots, *target, &Slot::phase) == 0) stay.end_s = kNever;
    return stay;
  }

  [[nodiscard]] Stay choose_stay(const Tactic* tactic) const {
    std::optional<Stay> best;
    int best_rank = tactic != nullptr && tactic->protects ? 1 : 0;
    for (const std::vector<size_t>& ring : junction_.groups[group_].rings) {
      for (size_t index = 0; tactic != nullptr && index < ring.size(); ++index) {
        const int rank = green_rank(junction_.phases[ring[index]].state[claims_[tactic->claim].link]);
        if (rank <= best_rank) continue;
        Stay stay = stay_with(tactic, ring[index]);
        if (stay.end_s == kNever) continue;
        best = std::move(stay);
        best_rank = rank;
      }
    }
    return best ? std::move(*best) : stay_with(tactic, std::nullopt);
  }

  void wait_until(size_t phase, double time_s) {
    Backlog& backlog = backlogs_[phase];
    if (time_s <= backlog.at_s) return;
    const double queue_s = queue_at(phase, time_s);
    forecast_.car_delay +=
        rhythm_[phase].discharge * (backlog.queue_s + queue_s) / 2 * (time_s - backlog.at_s);
    backlog = {queue_s, time_s};
  }

  void serve_cars(const Slot& slot) {
    const Rhythm::Beat& beat = rhythm_[slot.phase];
    wait_until(slot.phase, slot.from_s);
    Backlog& backlog = backlogs_[slot.phase];
    const double busy_s = std::min(slot.to_s - backlog.at_s, backlog.queue_s / (1 - beat.flow_ratio));
    const double left_s = backlog.queue_s - busy_s * (1 - beat.flow_ratio);
    forecast_.car_delay += beat.discharge * (backlog.queue_s + left_s) / 2 * busy_s;
    backlog = {left_s, slot.to_s};
    if (!rhythm_.linked()) return;
    const double cars = beat.discharge * beat.flow_ratio * rhythm_.cycle_s();
    forecast_.car_delay +=
        options_.platoon_share * cars * std::max(0.0, rhythm_.late_s(slot.phase, slot.from_s));
  }

  void serve_claims(const Slot& slot) {
    const Phase& phase = junction_.phases[slot.phase];
    for (size_t number = 0; number < claims_.size(); ++number) {
      const Claim& claim = claims_[number];
      const bool goes_on = !phase.change.empty() && is_green(phase.change.back().state[claim.link]);
      const double until_s = slot.to_s + (goes_on ? change_s(phase) : -options_.trail_s);
      const double passes_s = pass_s(claim, slot.phase, slot.from_s);
      if (passes_s <= until_s + kInstantS || (claim.due_s && passes_s < kNever))
        forecast_.passes_s[number] = std::min(forecast_.passes_s[number], passes_s);
    }
  }

  void serve(const Stay& stay, bool emergency) {
    bool any_green = false;
    for (const Slot& slot : stay.slots) {
      if (!turned_[slot.phase]) forecast_.turns[slot.phase] = {slot.to_s - slot.from_s, slot.treatment};
      turned_[slot.phase] = true;
      if (slot.treatment == Treatment::kSkipped) continue;
      // Rings come straight back across a barrier only for an emergency, and never to the green that they
      // left.
      if (group_ == last_group_ && !present_ &&
          (!emergency || junction_.ring_count() == 1 || is_green_now_and_wanted(slot)))
        forecast_.possible = false;
      any_green = true;
      serve_claims(slot);
      serve_cars(slot);
      walked_[slot.phase] = walked_[slot.phase] || !is_running(slot.phase);
    }
    for (const std::vector<size_t>& ring : junction_.groups[group_].rings) {
      for (const size_t phase : ring) turned_[phase] = turned_[phase] || !present_;
    }
    if (any_green || present_) last_group_ = group_;
    time_s_ = stay.end_s;
  }

  [[nodiscard]] bool is_green_now_and_wanted(const Slot& slot) const {
    return lights_.phases[slot.phase].green && slot.treatment >= Treatment::kWanted;
  }

  const Junction& junction_;
  const Rhythm& rhythm_;
  const Lights& lights_;
  std::span<const Claim> claims_;
  const PriorityOptions& options_;
  Forecast forecast_;
  // By phase.
  std::vector<Backlog> backlogs_;
  std::vector<bool> turned_;  ///< Its first turn has come, served or not.
  std::vector<bool> walked_;

  double time_s_;
  size_t group_ = 0;
  size_t last_group_ = 0;  ///< That showed any green.
  bool present_ = true;    ///< The stay that the lights are in now.
};

}  // namespace

Forecast foresee(const Junction& junction, const Rhythm& rhythm, const Lights& lights,
                 std::span<const Claim> claims, std::span<const Tactic> tactics,
                 const PriorityOptions& options) {
  return Forecaster(junction, rhythm, lights, claims, options).run(tactics);
}

}  // namespace greenveil

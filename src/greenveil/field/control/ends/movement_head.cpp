#include "greenveil/field/control/ends/movement_head.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {

using enum HeadState;
using enum PhaseWatch::Interval;

MovementHead::MovementHead(const Site& site, const Junction& junction, const Movement& movement, size_t link)
    : site_(site),
      movement_(movement),
      link_(link),
      phases_(phases_of(site, movement)),
      states_(site.phases.size(), kRed) {
  for (const size_t phase : phases_)
    states_[phase] = is_protected_by(phase) && is_protected(junction.phases[phase].state[link])
                         ? kProtectedGreen
                         : kPermissiveGreen;
}

bool MovementHead::is_protected_by(size_t phase) const {
  return std::ranges::count(movement_.phases, site_.phases[phase].number) > 0;
}

HeadState MovementHead::state(const CabinetStatus& status, const std::string& heads) const {
  // The status does not say what a flashing head shows.
  if (status.flash != kNotFlashing) return kUnavailable;
  const char aspect = heads[link_];
  const bool protects = std::ranges::any_of(movement_.phases, [&](int phase) {
    return ((is_yellow(aspect) ? status.yellows : status.greens | status.ons) & bit_of(phase)) != 0;
  });
  if (is_yellow(aspect)) return protects ? kProtectedClearance : kPermissiveClearance;
  if (is_green(aspect)) return protects && is_protected(aspect) ? kProtectedGreen : kPermissiveGreen;
  return kRed;
}

TimeBounds MovementHead::end(HeadState state, const PhaseWatch& watch, const PhaseBounds& bounds) const {
  if (state == kProtectedGreen)
    return {protected_until_s(watch, bounds), latest_green_s(state, watch, bounds)};
  if (state == kRed) {
    double earliest_s = kUnbounded;
    for (const size_t phase : phases_)
      earliest_s = std::min(
          earliest_s, watch[phase].interval == kGreen ? watch.asked_s() : bounds.start(phase).earliest_s);
    return {earliest_s, latest_red_s(bounds)};
  }
  return {earliest_change_s(watch, bounds), state == kPermissiveGreen
                                                ? latest_green_s(state, watch, bounds)
                                                : latest_yellow_s(state, watch, bounds)};
}

/// Of any of its phases.
double MovementHead::earliest_change_s(const PhaseWatch& watch, const PhaseBounds& bounds) const {
  double change_s = kUnbounded;
  bool explained = false;
  for (const size_t phase : phases_) {
    const PhaseWatch::Interval interval = watch[phase].interval;
    explained |= interval == kGreen || interval == kYellow || watch[phase].next;
    const TimeBounds change = interval == kGreen    ? bounds.green_end(phase)
                              : interval == kYellow ? bounds.yellow_end(phase)
                              : interval == kOff || phases_.size() == 1 || !is_protected_by(phase)
                                  ? bounds.start(phase)
                                  : bounds.clearance_end(phase);
    change_s = std::min(change_s, change.earliest_s);
  }
  // An overlap may trail its parents by a time that is not read.
  return explained ? change_s : watch.asked_s();
}

/// A protected green hides whatever its other phases do, and lasts into a next one that also protects it.
double MovementHead::protected_until_s(const PhaseWatch& watch, const PhaseBounds& bounds) const {
  double until_s = watch.asked_s();
  for (const size_t phase : phases_) {
    if (states_[phase] == kProtectedGreen && watch[phase].interval == kGreen)
      until_s = std::max(until_s, bounds.green_end(phase).earliest_s);
  }
  const auto is_green_now = [&](size_t phase) { return watch[phase].interval == kGreen; };
  if (std::ranges::any_of(phases_, is_green_now)) return until_s;
  double carried_s = kUnbounded;
  for (const size_t phase : phases_) {
    if (watch[phase].next)
      carried_s = std::min(
          carried_s,
          (states_[phase] == kProtectedGreen ? bounds.green_end(phase) : bounds.start(phase)).earliest_s);
  }
  return carried_s == kUnbounded ? until_s : carried_s;
}

double MovementHead::latest_red_s(const PhaseBounds& bounds) const {
  double latest_s = bounds.served_by_s(phases_);
  for (const size_t phase : phases_) latest_s = std::min(latest_s, bounds.start(phase).latest_s);
  return latest_s;
}

double MovementHead::latest_green_s(HeadState state, const PhaseWatch& watch,
                                    const PhaseBounds& bounds) const {
  double latest_s = bounds.all_stopped_by_s(phases_);
  const auto shows_it = [&](size_t phase) { return states_[phase] == state; };
  const bool only_one_shows_it = std::ranges::count_if(phases_, shows_it) == 1;
  for (const size_t phase : phases_) {
    if (states_[phase] == kProtectedGreen && state == kPermissiveGreen)
      latest_s = std::min(latest_s, bounds.start(phase).latest_s);
    // The bound of a phase's green has room for its clearance, through which a permitted turn may be carried.
    if (only_one_shows_it && shows_it(phase) && watch[phase].interval == kGreen)
      latest_s = std::min(latest_s, bounds.green_end(phase).latest_s);
  }
  return latest_s;
}

double MovementHead::latest_yellow_s(HeadState state, const PhaseWatch& watch,
                                     const PhaseBounds& bounds) const {
  const auto shows_it = [&](size_t phase) { return state == kPermissiveClearance || is_protected_by(phase); };
  double latest_s = -kUnbounded;
  for (const size_t phase : phases_) {
    if (shows_it(phase) && watch[phase].interval == kYellow)
      latest_s = std::max(latest_s, bounds.yellow_end(phase).latest_s);
  }
  // Another of its phases may turn yellow meanwhile, and carry on.
  for (const size_t phase : phases_) {
    if (shows_it(phase) && watch[phase].interval != kYellow && bounds.green_end(phase).earliest_s <= latest_s)
      latest_s += std::ceil(site_.phases[phase].yellow_s) + 1;
  }
  if (latest_s == -kUnbounded) return kUnbounded;
  return latest_s;
}

}  // namespace greenveil

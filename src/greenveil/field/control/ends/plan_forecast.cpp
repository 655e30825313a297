#include "greenveil/field/control/ends/plan_forecast.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/field/control/plan_commands.hpp"

namespace greenveil {
namespace {

using enum PhaseWatch::Interval;

/// If its start was not seen, the time at which it was first seen.
double middle_s(TimeBounds bounds) {
  return std::isfinite(bounds.earliest_s) ? (bounds.earliest_s + bounds.latest_s) / 2 : bounds.latest_s;
}

}  // namespace

PlanForecast::PlanForecast(const Site& site, const Junction& junction, const PhaseWatch& watch,
                           const PhaseBounds& bounds, const Plan& plan, const Commands* written,
                           double max_wait_s)
    : site_(site), watch_(watch) {
  for (size_t phase = 0; phase < site.phases.size(); ++phase) {
    planned_s_.push_back(planned_green_s(plan[phase], junction.phases[phase], max_wait_s));
    // A green is never omitted while it lasts.
    skipped_.push_back(written != nullptr && watch[phase].interval != kGreen
                           ? (written->omits & bit_of(site.phases[phase].number)) != 0
                           : plan[phase].skipped);
  }
  const auto present = std::ranges::find_if(junction.groups, [&](const Group& group) {
    return std::ranges::any_of(group.rings, [&](const std::vector<size_t>& ring) {
      return std::ranges::any_of(ring, [&](size_t phase) { return watch[phase].interval != kOff; });
    });
  });
  if (present == junction.groups.end()) return;
  double barrier_s = finish(*present, bounds);
  auto group = static_cast<size_t>(present - junction.groups.begin());
  for (size_t count = 0; count <= junction.groups.size(); ++count) {
    const bool chosen = count == 0 && chosen_are_to_come_;
    group = group_after(junction, group, chosen);
    barrier_s = serve(junction.groups[group], barrier_s, chosen);
  }
  std::ranges::stable_sort(greens_, {}, &Green::start_s);
}

bool PlanForecast::has_walkers(size_t phase) const {
  const PhaseTiming& timing = site_.phases[phase];
  return timing.walk_s > 0 && (timing.ped_recall || (watch_.status().ped_calls & bit_of(timing.number)) != 0);
}

double PlanForecast::clearance_s(size_t phase) const {
  return site_.phases[phase].yellow_s + site_.phases[phase].red_clearance_s;
}

size_t PlanForecast::group_after(const Junction& junction, size_t present, bool chosen) const {
  for (size_t ahead = 1; ahead <= junction.groups.size(); ++ahead) {
    const size_t group = (present + ahead) % junction.groups.size();
    for (const std::vector<size_t>& ring : junction.groups[group].rings) {
      if (std::ranges::any_of(ring,
                              [&](size_t phase) { return chosen ? watch_[phase].next : !skipped_[phase]; }))
        return group;
    }
  }
  return (present + 1) % junction.groups.size();
}

/// Returns when it will have cleared, as do the three below.
double PlanForecast::add(size_t phase, double start_s) {
  const PhaseTiming& timing = site_.phases[phase];
  const double walk_s = has_walkers(phase) ? timing.walk_s + timing.ped_clearance_s : 0;
  greens_.push_back({phase, start_s, start_s + std::max(planned_s_[phase], walk_s)});
  return greens_.back().end_s + clearance_s(phase);
}

double PlanForecast::meet_at_the_barrier(const std::vector<size_t>& last_greens, double cleared_s) {
  double end_s = -kUnbounded;
  for (const size_t last : last_greens) end_s = std::max(end_s, greens_[last].end_s);
  for (const size_t last : last_greens) {
    greens_[last].end_s = end_s;
    cleared_s = std::max(cleared_s, end_s + clearance_s(greens_[last].phase));
  }
  return cleared_s;
}

double PlanForecast::finish(const Group& group, const PhaseBounds& bounds) {
  std::vector<size_t> last_greens;
  double cleared_s = watch_.heard_s();
  for (const std::vector<size_t>& ring : group.rings) {
    auto phase = std::ranges::find_if(ring, [&](size_t one) { return watch_[one].interval != kOff; });
    if (phase == ring.end()) continue;
    double free_s = 0;
    if (watch_[*phase].interval == kGreen) {
      const double start_s = middle_s(watch_[*phase].began);
      greens_.push_back(
          {*phase, start_s, std::max(start_s + planned_s_[*phase], bounds.green_end(*phase).earliest_s)});
      free_s = greens_.back().end_s + clearance_s(*phase);
    } else {
      free_s = middle_s(bounds.clearance_end(*phase));
      cleared_s = std::max(cleared_s, free_s);
      phase = std::find_if(phase + 1, ring.end(), [&](size_t later) { return watch_[later].next; });
      chosen_are_to_come_ |= phase == ring.end();
      if (phase == ring.end()) continue;
      free_s = add(*phase, free_s);
    }
    while (++phase != ring.end()) {
      if (!skipped_[*phase]) free_s = add(*phase, free_s);
    }
    last_greens.push_back(greens_.size() - 1);
  }
  return meet_at_the_barrier(last_greens, cleared_s);
}

double PlanForecast::serve(const Group& group, double start_s, bool chosen) {
  std::vector<size_t> last_greens;
  for (const std::vector<size_t>& ring : group.rings) {
    if (ring.empty()) continue;
    auto first = std::ranges::find_if(
        ring, [&](size_t phase) { return chosen ? watch_[phase].next : !skipped_[phase]; });
    if (first == ring.end())
      first = std::ranges::max_element(ring, {}, [&](size_t phase) { return site_.phases[phase].green_s; });
    double free_s = add(*first, start_s);
    while (++first != ring.end()) {
      if (!skipped_[*first]) free_s = add(*first, free_s);
    }
    last_greens.push_back(greens_.size() - 1);
  }
  return meet_at_the_barrier(last_greens, start_s);
}

std::optional<double> PlanForecast::end_s(const MovementHead& head, HeadState state) const {
  const auto shown = [&](const Green& green) { return head.state_in(green.phase); };
  const Green* last = nullptr;
  for (const Green& green : greens_) {
    if (shown(green) == HeadState::kRed) continue;
    if (state == HeadState::kRed) return green.start_s;
    const bool joins_on =
        last == nullptr || green.start_s <= last->end_s ||
        (green.phase != last->phase && green.start_s <= last->end_s + clearance_s(last->phase) + kInstantS);
    if (!joins_on) break;
    if (shown(green) == HeadState::kProtectedGreen && state == HeadState::kPermissiveGreen)
      return green.start_s;
    if (shown(green) == state && (last == nullptr || green.end_s > last->end_s)) last = &green;
  }
  return last != nullptr ? std::optional(last->end_s) : std::nullopt;
}

std::optional<double> PlanForecast::next_walk_s(size_t phase) const {
  const auto walk = std::ranges::find_if(
      greens_, [&](const Green& green) { return green.phase == phase && green.start_s > watch_.heard_s(); });
  return walk != greens_.end() && has_walkers(phase) ? std::optional(walk->start_s) : std::nullopt;
}

}  // namespace greenveil

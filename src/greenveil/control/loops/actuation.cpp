#include "greenveil/control/loops/actuation.hpp"

#include <algorithm>

namespace greenveil {
namespace {

/// A held green is planned to last this much longer, which outlasts any clearance, so the other ring waits.
constexpr double kHoldS = 30;

constexpr std::string_view kOverdue = "some movement has waited too long, or has priority";
constexpr std::string_view kInTurn = "its ring has nothing else to serve";

}  // namespace

double own_share_s(const Junction& junction, size_t phase, double red_s) {
  const double own_s = junction.phases[phase].own_green_s;
  const double own_red_s = std::max(1.0, cycle_s(junction, &Phase::own_green_s) - own_s);
  return std::clamp(red_s / own_red_s, 0.5, 1.0) * own_s;
}

bool is_owed_its_share(const Junction& junction, size_t phase, const Lights& lights) {
  const PhaseLight& light = lights.phases[phase];
  return !light.green ||
         lights.now_s - light.green_start_s <
             own_share_s(junction, phase, light.green_start_s - light.green_end_s) - kInstantS;
}

Actuation::Actuation(const Junction& junction, DecisionLog log)
    : junction_(junction),
      log_(std::move(log)),
      opposed_since_s_(junction.phases.size()),
      reasons_(junction.phases.size(), kInTurn),
      was_green_(junction.phases.size()) {}

Plan Actuation::plan(const std::vector<Want>& wants, const Lights& lights) {
  if (log_) log_changes(lights);
  Plan plan;
  plan.reserve(wants.size());
  for (size_t phase = 0; phase < wants.size(); ++phase) {
    const bool green = lights.phases[phase].green;
    plan.push_back({0, green || !wants[phase].green, true});
    if (green) continue;
    opposed_since_s_[phase].reset();
    if (wants[phase].green) reasons_[phase] = wants[phase].reason;
  }
  for (const std::vector<size_t>& ring : junction_.groups[lights.group].rings)
    plan_ring(ring, wants, lights, plan);
  return plan;
}

/// Phases that their ring has passed come round again only after the barrier too.
bool Actuation::is_called_across_the_barrier(const std::vector<Want>& wants, const Lights& lights) const {
  for (size_t group = 0; group < junction_.groups.size(); ++group) {
    for (const std::vector<size_t>& ring : junction_.groups[group].rings) {
      for (const size_t phase : ring) {
        if (group == lights.group && (lights.phases[phase].green || lights.phases[phase].next)) break;
        if (wants[phase].green) return true;
      }
    }
  }
  return false;
}

void Actuation::plan_ring(const std::vector<size_t>& ring, const std::vector<Want>& wants,
                          const Lights& lights, Plan& plan) {
  const auto green = std::ranges::find_if(ring, [&](size_t phase) { return lights.phases[phase].green; });
  if (green == ring.end()) return;
  const bool must_cross = is_called_across_the_barrier(wants, lights);
  // A ring rests in its main phase, and shows that rather than an empty turn while the other ring is busy.
  const auto main =
      std::ranges::max_element(ring, {}, [&](size_t phase) { return junction_.phases[phase].own_green_s; });
  if (main > green && (!must_cross || other_ring_goes_on(ring, wants, lights))) plan[*main].skipped = false;
  const bool opposed =
      must_cross || std::any_of(green + 1, ring.end(), [&](size_t later) { return !plan[later].skipped; });

  std::optional<double>& since_s = opposed_since_s_[*green];
  since_s = opposed ? std::optional(since_s.value_or(lights.now_s)) : std::nullopt;
  const Phase& limits = junction_.phases[*green];
  const double lasted_s = lights.now_s - lights.phases[*green].green_start_s;
  // A green is first seen a tick after it starts, so a call from then counts as having waited throughout.
  const bool maxed_out =
      since_s && std::min(lasted_s, lights.now_s - *since_s + 1) >= limits.max_green_s - kInstantS;
  const bool gapped_out = opposed && lasted_s >= limits.min_green_s - kInstantS && !wants[*green].green;
  plan[*green].green_s = maxed_out || gapped_out ? 0 : lasted_s + kHoldS;
  reasons_[*green] = gapped_out ? wants[*green].reason : maxed_out ? "it reached its maximum" : kOverdue;
}

bool Actuation::other_ring_goes_on(const std::vector<size_t>& own, const std::vector<Want>& wants,
                                   const Lights& lights) const {
  return std::ranges::any_of(junction_.groups[lights.group].rings, [&](const std::vector<size_t>& ring) {
    return &ring != &own && !ring.empty() && (wants[ring.back()].green || lights.phases[ring.back()].next);
  });
}

void Actuation::log_changes(const Lights& lights) {
  for (size_t phase = 0; phase < was_green_.size(); ++phase) {
    const PhaseLight& light = lights.phases[phase];
    if (light.green == was_green_[phase]) continue;
    was_green_[phase] = light.green;
    log_({light.green ? light.green_start_s : light.green_end_s, "phase " + junction_.phases[phase].name,
          light.green ? "green starts" : "green ends", std::string(reasons_[phase])});
    reasons_[phase] = light.green ? kOverdue : kInTurn;
  }
}

}  // namespace greenveil

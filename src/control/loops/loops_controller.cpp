#include "greenveil/control/loops/loops_controller.hpp"

#include <algorithm>

#include "greenveil/control/loops/calls.hpp"

namespace greenveil {
namespace {

/// A held green is planned to last this much longer, which outlasts any clearance, so the other ring waits.
constexpr double kHoldS = 30;

class LoopsController : public Controller {
 public:
  LoopsController(const Junction& junction, const LoopsOptions& options, double max_wait_s)
      : junction_(junction),
        calls_(junction, options, max_wait_s),
        readings_(stop_line_loops(junction).size()),
        opposed_since_s_(junction.phases.size()) {}

  std::optional<Query> ask(const Lights& /*lights*/) override { return std::nullopt; }
  void hear(const std::optional<Release>& /*release*/, const Lights& /*lights*/) override {}
  void sense(std::span<const LoopReading> readings) override {
    readings_.assign(readings.begin(), readings.end());
  }

  std::optional<Plan> decide(const Lights& lights) override {
    calls_.update(readings_, lights);
    Plan plan;
    for (size_t phase = 0; phase < junction_.phases.size(); ++phase) {
      plan.push_back({0, !calls_.is_called(phase), true});
      if (!lights.phases[phase].green) opposed_since_s_[phase].reset();
    }
    const bool must_cross = is_called_across_the_barrier(lights);
    for (const std::vector<size_t>& ring : junction_.groups[lights.group].rings)
      plan_ring(ring, must_cross, lights, plan);
    return plan;
  }

 private:
  /// Phases that their ring has passed come round again only after the barrier too.
  [[nodiscard]] bool is_called_across_the_barrier(const Lights& lights) const {
    for (size_t group = 0; group < junction_.groups.size(); ++group) {
      for (const std::vector<size_t>& ring : junction_.groups[group].rings) {
        for (const size_t phase : ring) {
          if (group == lights.group && (lights.phases[phase].green || lights.phases[phase].next)) break;
          if (calls_.is_called(phase)) return true;
        }
      }
    }
    return false;
  }

  void plan_ring(const std::vector<size_t>& ring, bool must_cross, const Lights& lights, Plan& plan) {
    const auto green = std::ranges::find_if(ring, [&](size_t phase) { return lights.phases[phase].green; });
    if (green == ring.end()) return;
    // A ring rests in its main phase, and shows that rather than an empty turn while the other ring is busy.
    const auto main =
        std::ranges::max_element(ring, {}, [&](size_t phase) { return junction_.phases[phase].own_green_s; });
    if (main > green && (!must_cross || other_ring_goes_on(ring, lights))) plan[*main].skipped = false;
    const bool opposed =
        must_cross || std::any_of(green + 1, ring.end(), [&](size_t later) { return !plan[later].skipped; });

    std::optional<double>& since_s = opposed_since_s_[*green];
    since_s = opposed ? std::optional(since_s.value_or(lights.now_s)) : std::nullopt;
    const Phase& limits = junction_.phases[*green];
    const double lasted_s = lights.now_s - lights.phases[*green].green_start_s;
    // A green is first seen a tick after it starts, so a call from then counts as having waited throughout.
    const bool maxed_out =
        since_s && std::min(lasted_s, lights.now_s - *since_s + 1) >= limits.max_green_s - kInstantS;
    const bool gapped_out = lasted_s >= limits.min_green_s - kInstantS && !calls_.is_extended(*green);
    plan[*green].green_s = opposed && (maxed_out || gapped_out) ? 0 : lasted_s + kHoldS;
  }

  [[nodiscard]] bool other_ring_goes_on(const std::vector<size_t>& own, const Lights& lights) const {
    return std::ranges::any_of(junction_.groups[lights.group].rings, [&](const std::vector<size_t>& ring) {
      return &ring != &own && !ring.empty() &&
             (calls_.is_called(ring.back()) || lights.phases[ring.back()].next ||
              (lights.phases[ring.back()].green && calls_.is_extended(ring.back())));
    });
  }

  const Junction& junction_;
  Calls calls_;
  std::vector<LoopReading> readings_;
  std::vector<std::optional<double>> opposed_since_s_;  ///< By phase: its maximum runs from then.
};

}  // namespace

std::unique_ptr<Controller> make_loops_controller(const Junction& junction, const LoopsOptions& options,
                                                  double max_wait_s) {
  return std::make_unique<LoopsController>(junction, options, max_wait_s);
}

}  // namespace greenveil

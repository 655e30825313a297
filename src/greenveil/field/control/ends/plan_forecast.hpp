#pragma once

#include <optional>

#include "greenveil/field/control/ends/movement_head.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// The greens to come, if the cabinet follows a plan from where it is now.
class PlanForecast {
 public:
  /// The site and the watch must outlive it. `written`, if not null, says which phases are really omitted.
  PlanForecast(const Site& site, const Junction& junction, const PhaseWatch& watch, const PhaseBounds& bounds,
               const Plan& plan, const Commands* written, double max_wait_s);

  /// Of a red or a green. None if the plan does not end it.
  [[nodiscard]] std::optional<double> end_s(const MovementHead& head, HeadState state) const;

  /// None unless the phase has a pedestrian call or recall.
  [[nodiscard]] std::optional<double> next_walk_s(size_t phase) const;

 private:
  struct Green {
    size_t phase = 0;
    double start_s = 0;
    double end_s = 0;
  };

  [[nodiscard]] bool has_walkers(size_t phase) const;
  [[nodiscard]] double clearance_s(size_t phase) const;
  [[nodiscard]] size_t group_after(const Junction& junction, size_t present, bool chosen) const;
  double finish(const Group& group, const PhaseBounds& bounds);
  double serve(const Group& group, double start_s, bool chosen);
  double add(size_t phase, double start_s);
  double meet_at_the_barrier(const std::vector<size_t>& last_greens, double cleared_s);

  const Site& site_;
  const PhaseWatch& watch_;
  std::vector<double> planned_s_;
  std::vector<bool> skipped_;
  std::vector<Green> greens_;
  bool chosen_are_to_come_ = false;  ///< The cabinet's next phases lie past the barrier.
};

}  // namespace greenveil

#pragma once

#include "greenveil/field/control/ends/phase_watch.hpp"

namespace greenveil {

/// When each phase's intervals can start and end, whatever is commanded from now on, and if commands stop.
/// Phases are places among the site's.
class PhaseBounds {
 public:
  /// The first two must outlive it. `written` is null unless the control centre is commanding.
  PhaseBounds(const Site& site, const PhaseWatch& watch, const Commands* written, double max_wait_s);

  /// Of its next green.
  [[nodiscard]] TimeBounds start(size_t phase) const;

  /// Of its present green, or else of its next.
  [[nodiscard]] TimeBounds green_end(size_t phase) const;

  /// For a phase that is green or yellow.
  [[nodiscard]] TimeBounds yellow_end(size_t phase) const;

  /// For a phase that is on.
  [[nodiscard]] TimeBounds clearance_end(size_t phase) const;

  /// Of its present walk, flashing don't walk or don't walk.
  [[nodiscard]] TimeBounds pedestrians_end(size_t phase) const;

  /// By when a movement that has these phases, and is waiting for them all, will have had its green.
  [[nodiscard]] double served_by_s(const std::vector<size_t>& phases) const;

  /// By when some phase is certain to have had a green that none of these can share.
  [[nodiscard]] double all_stopped_by_s(const std::vector<size_t>& phases) const;

 private:
  [[nodiscard]] bool conflict(size_t first, size_t second) const;
  [[nodiscard]] bool follows_in_its_ring(size_t phase) const;
  [[nodiscard]] bool is_always_called(size_t phase) const;
  [[nodiscard]] double earliest_start_s(size_t phase) const;
  [[nodiscard]] double earliest_green_end_s(size_t phase) const;
  [[nodiscard]] double latest_start_s(size_t phase) const;
  [[nodiscard]] double left_to_the_cabinet_s(const std::vector<size_t>& phases) const;
  [[nodiscard]] double longest_span_s(const std::vector<size_t>& phases) const;

  const Site& site_;
  const PhaseWatch& watch_;
  const Commands* written_;
  double max_wait_s_;
  bool may_be_coordinated_;
};

/// The places of the phases in which it has any green.
[[nodiscard]] std::vector<size_t> phases_of(const Site& site, const Movement& movement);

}  // namespace greenveil

#pragma once

#include "greenveil/field/control/ends/phase_bounds.hpp"
#include "greenveil/signal/junction.hpp"
#include "greenveil/vehicle/signal_message.hpp"

namespace greenveil {

/// What one signalled movement is shown, and how that depends on its phases.
class MovementHead {
 public:
  /// The site must outlive it. `link` is any of the movement's.
  MovementHead(const Site& site, const Junction& junction, const Movement& movement, size_t link);

  [[nodiscard]] const std::string& name() const { return movement_.name; }
  [[nodiscard]] const std::vector<size_t>& phases() const { return phases_; }

  /// What it shows during one of the site's phases, were that green alone.
  [[nodiscard]] HeadState state_in(size_t phase) const { return states_[phase]; }

  /// `heads` has a letter for each link.
  [[nodiscard]] HeadState state(const CabinetStatus& status, const std::string& heads) const;

  /// When it will first show anything but `state`, which it shows now.
  [[nodiscard]] TimeBounds end(HeadState state, const PhaseWatch& watch, const PhaseBounds& bounds) const;

 private:
  [[nodiscard]] double earliest_change_s(const PhaseWatch& watch, const PhaseBounds& bounds) const;
  [[nodiscard]] double protected_until_s(const PhaseWatch& watch, const PhaseBounds& bounds) const;
  [[nodiscard]] double latest_red_s(const PhaseBounds& bounds) const;
  [[nodiscard]] double latest_green_s(HeadState state, const PhaseWatch& watch,
                                      const PhaseBounds& bounds) const;
  [[nodiscard]] double latest_yellow_s(HeadState state, const PhaseWatch& watch,
                                       const PhaseBounds& bounds) const;
  [[nodiscard]] bool is_protected_by(size_t phase) const;

  const Site& site_;
  const Movement& movement_;
  size_t link_;
  std::vector<size_t> phases_;
  std::vector<HeadState> states_;
};

}  // namespace greenveil

#pragma once

#include "greenveil/field/cabinet/cycle_plan.hpp"
#include "greenveil/field/cabinet/ring_timer.hpp"

namespace greenveil::emulator {

/// Runs one plan. It has a cycle timer of its own, which it starts wherever the rings are, and then runs fast
/// or slow until that agrees with the time of day.
class Coordinator {
 public:
  Coordinator(const Site& site, CyclePlan plan, Note note);

  /// `unix_time` is the time of day, and `elapsed` the time since the last call.
  void keep_time(Ticks unix_time, Ticks elapsed, const RingTimer& rings);

  /// Adds the plan's recalls and omits.
  void add_modes(Demand& demand) const;

  /// Adds its force-offs, and puts off the calls that came too late for this cycle.
  void add_limits(Demand& demand);

  /// After the rings' step.
  void follow(const RingTimer& rings);

  /// Something else has the rings. It starts again from wherever they are left.
  void suspend();

  [[nodiscard]] const CyclePlan& plan() const { return plan_; }
  [[nodiscard]] bool in_step() const { return state_ == State::kInStep; }
  [[nodiscard]] bool has_been_in_step() const { return has_been_in_step_; }
  [[nodiscard]] bool overdue() const;
  [[nodiscard]] long seconds_to_local_zero() const;
  [[nodiscard]] long seconds_since_system_zero() const;

 private:
  /// As the event log numbers them.
  enum class State {
    kInStep = 1,
    kAdding = 2,
    kSubtracting = 3,
    kWaiting = 4,
    kLocalZero = 5,
    kPickingUp = 6
  };

  /// How far the timer is behind the time of day, within a cycle.
  [[nodiscard]] Ticks lag() const;
  void pick_up(const RingTimer& rings);
  void tick(const RingTimer& rings);
  void choose_correction();
  void move_on();
  void start_cycle();
  void become(State state);

  const Site& site_;
  CyclePlan plan_;
  Note note_;
  State state_ = State::kPickingUp;
  bool has_been_in_step_ = false;
  Ticks unix_time_ = 0;
  Ticks position_ = 0;  ///< Below 0 after an early return to the coordinated phases.
  double correction_rate_ = 0;
  double correction_due_ = 0;
  Ticks out_of_step_for_ = 0;
  size_t crossings_ = 0;
  size_t turn_ = 0;
  PhaseMask greens_ = 0;
  ByPhase<Ticks> green_from_{};
  PhaseMask closed_ = 0;  ///< Their last call in this cycle has passed.
  PhaseMask missed_ = 0;  ///< They had no call by then.
};

}  // namespace greenveil::emulator

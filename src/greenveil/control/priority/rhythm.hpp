#pragma once

#include <optional>
#include <vector>

#include "greenveil/control/priority/options.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// What the signal would do if nobody asked for anything, and the cars that this is taken to serve.
///
/// With few connected, little is known of the cars. So each phase gets a made-up queue whose flow fits its
/// usual green. That is enough to tell a cheap second of green from a dear one.
class Rhythm {
 public:
  struct Beat {
    double usual_s = 0;
    double flow_ratio = 0;  ///< Seconds of green that each second's arrivals need.
    double discharge = 0;   ///< Cars a second, over its lanes.
    double queue_s = 0;     ///< Of green.
    double due_s = 0;       ///< When the own plan starts it, in some cycle.
    bool expected = true;   ///< The plan serves it in its next turn.
  };

  /// Both must outlive it.
  Rhythm(const Junction& junction, const PriorityOptions& options);

  /// Call at every tick, with the controller's plan. Greens that were `disturbed` are not taken for usual.
  void watch(const Plan& plan, const Lights& lights, bool disturbed);

  [[nodiscard]] const Beat& operator[](size_t phase) const { return beats_[phase]; }
  [[nodiscard]] double cycle_s() const { return cycle_s_; }

  /// The plan ends each green when it sees fit, rather than at a set length.
  [[nodiscard]] bool actuated() const { return actuated_; }

  /// The plan is the own one, which keeps an offset.
  [[nodiscard]] bool keeps_step() const { return keeps_step_; }
  [[nodiscard]] bool linked() const { return linked_; }

  /// Behind the own plan, for a green that starts then. It is 0 unless it keeps step.
  [[nodiscard]] double late_s(size_t phase, double start_s) const;

  /// For a green that starts then, with that queue. Where it keeps step, this leads back to the offset.
  [[nodiscard]] double length_s(size_t phase, double start_s, double queue_s) const;

  /// The same for one that is running.
  [[nodiscard]] double running_length_s(size_t phase) const { return running_s_[phase]; }

 private:
  void lay_out_cycle();

  const Junction& junction_;
  const PriorityOptions& options_;
  std::vector<Beat> beats_;
  std::vector<double> seen_s_;  ///< The length of its greens, lately.
  std::vector<double> running_s_;
  std::vector<double> started_s_;  ///< Of each running green, to notice a new one.
  std::vector<bool> running_;
  std::vector<double> first_queue_s_;
  std::optional<double> watched_s_;
  double cycle_s_ = 0;
  bool actuated_ = false;
  bool keeps_step_ = false;
  bool linked_ = false;
};

/// As lights run it: each step for whole seconds.
[[nodiscard]] double change_s(const Phase& phase);

}  // namespace greenveil

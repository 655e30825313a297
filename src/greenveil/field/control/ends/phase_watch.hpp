#pragma once

#include <limits>
#include <vector>

#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();

/// Something happens between these two times.
struct TimeBounds {
  double earliest_s = -kUnbounded;
  double latest_s = kUnbounded;
};

/// Keeps what is certain about when each phase's present interval began, however polls come.
class PhaseWatch {
 public:
  enum class Interval { kOff, kGreen, kYellow, kRedClearance };
  enum class Pedestrians { kDontWalk, kWalking, kClearance };

  struct Seen {
    Interval interval = Interval::kOff;
    TimeBounds began;
    Pedestrians pedestrians = Pedestrians::kDontWalk;
    TimeBounds pedestrians_began;
    double served_s = 0;  ///< Its wait for green began no later.
    bool next = false;
  };

  /// The site must outlive it. Each status was true at some moment between its two times.
  PhaseWatch(const Site& site, const CabinetStatus& status, double asked_s, double heard_s);
  void observe(const CabinetStatus& status, double asked_s, double heard_s);

  /// By its place among the site's phases.
  [[nodiscard]] const Seen& operator[](size_t phase) const { return phases_[phase]; }
  [[nodiscard]] const CabinetStatus& status() const { return status_; }
  [[nodiscard]] double asked_s() const { return asked_s_; }
  [[nodiscard]] double heard_s() const { return heard_s_; }

  /// By preemption, flash, a hand or stop time, under which no timing holds.
  [[nodiscard]] bool is_overridden() const;
  [[nodiscard]] bool has_seen_coordination() const { return has_seen_coordination_; }

 private:
  const Site& site_;
  std::vector<Seen> phases_;
  CabinetStatus status_;
  double asked_s_ = -kUnbounded;
  double heard_s_ = -kUnbounded;
  bool has_seen_coordination_ = false;
};

}  // namespace greenveil

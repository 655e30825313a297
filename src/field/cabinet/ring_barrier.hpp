#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// The numbers of the high-resolution event log.
enum class CabinetEvent {
  kPhaseOn = 0,
  kBeginGreen = 1,
  kMinimumComplete = 3,
  kGapOut = 4,
  kMaxOut = 5,
  kForceOff = 6,
  kEndGreen = 7,
  kBeginYellow = 8,
  kEndYellow = 9,
  kBeginRedClearance = 10,
  kEndRedClearance = 11,
  kInactive = 12,
  kBeginWalk = 21,
  kBeginPedClearance = 22,
  kBeginDontWalk = 23,
  kHoldOn = 41,
  kHoldOff = 42,
  kOmitOn = 46,
  kOmitOff = 47,
};

/// What overrides a central system at the cabinet itself.
struct Panel {
  bool preempt = false;  ///< Clears to the main phases of the first barrier, and dwells there.
  bool flash = false;    ///< Clears to red.
  bool manual = false;
};

constexpr long kDefaultBackupTimeS = 10;

/// A ring-barrier controller. Whatever it is told, it keeps minimum greens, walks, clearances and barriers.
/// It has no detectors: left to itself it serves every phase for the site's `green_s`.
class RingBarrier {
 public:
  using Report = std::function<void(CabinetEvent, int phase, double now_s)>;

  /// The site must outlive it. It starts in the first greens.
  RingBarrier(const Site& site, double now_s, Report report);

  void advance(double now_s);

  /// Restarts the backup timer.
  void command(const Commands& commands);

  [[nodiscard]] const Commands& commands() const { return commands_; }
  [[nodiscard]] CabinetStatus status() const;

  Panel panel;
  long backup_time_s = kDefaultBackupTimeS;  ///< 0 turns the timer off.

 private:
  enum class Interval { kRest, kGreen, kYellow, kRed };
  enum class Walk { kNone, kWalk, kClearance };

  struct Ring {
    Interval interval = Interval::kRest;
    const PhaseTiming* phase = nullptr;
    const PhaseTiming* next = nullptr;
    double since_s = 0;
    Walk walk = Walk::kNone;
    double walk_ended_s = 0;
    bool minimum_done = false;
  };

  void replace_commands(const Commands& commands);
  [[nodiscard]] Commands in_force() const;
  [[nodiscard]] PhaseMask calls() const;
  [[nodiscard]] const PhaseTiming* first_called(size_t group, size_t ring, const PhaseTiming* after) const;
  [[nodiscard]] const PhaseTiming* main_phase(size_t group, size_t ring, PhaseMask except) const;
  [[nodiscard]] std::optional<CabinetEvent> reason_to_end(const Ring& ring) const;
  [[nodiscard]] bool lasted(const Ring& ring, double seconds) const;

  bool choose_next_group(PhaseMask waiting);
  void cross_barrier_if_ready();
  void start_green(Ring& ring);
  void time_green(Ring& ring);
  void end_green(Ring& ring, CabinetEvent reason);
  void time_clearance(Ring& ring);
  void report(const Ring& ring, std::initializer_list<CabinetEvent> events) const;

  const Site& site_;
  std::vector<Group> groups_;
  Report report_;
  double now_s_;
  std::vector<Ring> rings_;
  size_t group_ = 0;
  bool crossing_ = true;  ///< The rings' next phases lie past a barrier, so they start together.
  Commands commands_;
  std::optional<double> commanded_s_;
  bool fell_back_ = false;
  PhaseMask ped_calls_ = 0;  ///< Locked in until served.
};

}  // namespace greenveil

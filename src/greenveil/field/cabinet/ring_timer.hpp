#pragma once

#include <optional>
#include <vector>

#include "greenveil/field/cabinet/events.hpp"
#include "greenveil/field/cabinet/ring_order.hpp"
#include "greenveil/field/cabinet/ticks.hpp"
#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil::emulator {

/// All that detectors, recalls, managers, the coordinator and the panel ask of the rings at one moment.
struct Demand {
  const RingOrder* order = nullptr;  ///< Taken up at the next barrier.
  PhaseMask calls = 0;               ///< Those that may be served.
  PhaseMask omits = 0;
  PhaseMask walks = 0;         ///< Given as the green starts.
  PhaseMask second_walks = 0;  ///< Given in a green that nobody else waits on.
  PhaseMask holds = 0;
  PhaseMask force_offs = 0;
  PhaseMask extended = 0;
  PhaseMask max_recalls = 0;  ///< Their maximum runs from the start, not from a conflicting call.
  ByPhase<Ticks> maxima{};    ///< 0 for none.
  bool to_red = false;        ///< Greens end though nobody waits.
};

/// Times the rings. Whatever is asked, it keeps minimum greens, walks, clearances and barriers.
class RingTimer {
 public:
  /// The phase that a ring shows green or will start next.
  struct Place {
    int phase = 0;
    Ticks green_for = 0;
    Ticks until_free = 0;  ///< Until its green may end.
  };

  RingTimer(const Site& site, Note note);

  /// Its time may stand still. It starts in the first greens that are called.
  void step(Ticks now, const Demand& demand);

  /// Only the phases' lights, and which are on and next.
  [[nodiscard]] const CabinetStatus& lights() const { return lights_; }
  [[nodiscard]] size_t side() const { return side_; }
  [[nodiscard]] size_t crossings() const { return crossings_; }

  /// Every green could end, but nobody waits.
  [[nodiscard]] bool resting() const { return resting_; }
  [[nodiscard]] std::vector<Place> places() const;

  /// What each ring serves on a side when it has no call there.
  [[nodiscard]] PhaseMask main_phases(size_t side) const;

 private:
  enum class Interval { kRest, kGreen, kYellow, kRed };
  enum class Walk { kNone, kWalk, kClearance };

  struct Ring {
    Interval interval = Interval::kRest;
    const PhaseTiming* phase = nullptr;
    const PhaseTiming* next = nullptr;
    Ticks since = 0;
    bool on_this_side = false;  ///< `phase` was started since the last barrier.
    bool minimum_done = false;
    std::optional<Ticks> opposed_since = {};
    Walk walk = Walk::kNone;
    Ticks walk_since = 0;
  };

  [[nodiscard]] const PhaseTiming* first_among(PhaseMask phases, size_t ring) const;
  [[nodiscard]] PhaseMask still_ahead(size_t ring) const;
  [[nodiscard]] PhaseMask greens() const;
  [[nodiscard]] bool is_opposed(size_t ring, const Demand& demand) const;
  [[nodiscard]] std::optional<CabinetEvent> reason_to_end(const Ring& ring, const Demand& demand) const;
  [[nodiscard]] bool lasted(Ticks since, double seconds) const { return now_ - since >= ticks_in(seconds); }

  void run_ring(size_t number, const Demand& demand);
  void cross_barrier_if_ready(const Demand& demand);
  bool choose_next_side(const Demand& demand);
  void enter(size_t side, const Demand& demand);
  void start_green(Ring& ring, const Demand& demand);
  void start_walk(Ring& ring);
  void time_green(Ring& ring, bool opposed, const Demand& demand);
  void end_green(Ring& ring, CabinetEvent reason);
  void time_clearance(Ring& ring);
  void show();
  void note(const Ring& ring, std::initializer_list<CabinetEvent> events) const;

  Note note_;
  PhaseMask in_use_ = 0;
  PhaseMask dual_entry_ = 0;
  RingOrder order_;
  std::array<Ring, kMaxRings> rings_;
  Ticks now_ = 0;
  size_t side_ = 0;
  size_t crossings_ = 0;
  bool crossing_ = true;  ///< The rings' next phases lie past a barrier, so they start together.
  bool resting_ = false;
  CabinetStatus lights_;
};

}  // namespace greenveil::emulator

#pragma once

#include <optional>
#include <string>

#include "greenveil/field/cabinet/database.hpp"

namespace greenveil::emulator {

/// Values of localFreeStatus.
enum FreeStatus : long {
  kNotFree = 2,
  kToldToBeFree = 3,
  kEntering = 4,
  kFreeByInput = 5,
  kFreeByPattern = 6,
  kBadPlan = 7,
  kBadCycle = 8,
  kSplitsOverrun = 9,
};

/// A pattern laid out in time. Times count from the barrier before its coordinated phases.
struct CyclePlan {
  struct SideSlot {
    size_t turn = 0;  ///< 0 for the side of the coordinated phases, and then rising.
    Ticks start = 0;
    Ticks end = 0;
    PhaseMask phases = 0;
  };

  struct PhaseSlot {
    Ticks start = 0;
    Ticks force_off = 0;
    Ticks last_call = 0;  ///< One that comes later waits for the next cycle.
  };

  RingOrder order;
  std::vector<SideSlot> sides;  ///< As in `order`.
  ByPhase<PhaseSlot> slots{};
  Ticks cycle = 0;
  Ticks offset = 0;
  Ticks local_zero = 0;  ///< The point that the offset is measured to.
  Ticks slack = 0;       ///< What the cycle has beyond minimum greens.
  Ticks first_yield = 0;
  Ticks last_call = 0;
  PhaseMask coordinated = 0;
  PhaseMask leading = 0;  ///< They come before a coordinated phase, on its side and in its ring.
  PhaseMask omitted = 0;
  PhaseMask min_recalls = 0;
  PhaseMask max_recalls = 0;
  PhaseMask ped_recalls = 0;
};

struct PlanVerdict {
  FreeStatus status = kNotFree;
  std::string reason = {};  ///< Why there is no plan.
  std::optional<CyclePlan> plan = {};
};

/// For any pattern number. The plan points into the site.
[[nodiscard]] PlanVerdict plan_of(const Site& site, const Database& database, long pattern);

/// The shortest split that fits, by the whole seconds that the phase table shows.
[[nodiscard]] long least_split_s(const PhaseTiming& phase, long mode);

}  // namespace greenveil::emulator

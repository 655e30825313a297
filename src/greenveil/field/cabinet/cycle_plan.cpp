#include "greenveil/field/cabinet/cycle_plan.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace greenveil::emulator {
namespace {

using Ring = std::vector<const PhaseTiming*>;

bool walks_every_cycle(const PhaseTiming& phase, long mode) {
  return phase.walk_s > 0 && (phase.ped_recall || mode == kModePedRecall || mode == kModeMaxAndPedRecall);
}

long whole_seconds(Ticks time) { return (time + kTicksASecond - 1) / kTicksASecond; }

class Layout {
 public:
  Layout(const Site& site, const PatternRow& pattern, RingOrder order)
      : site_(site),
        pattern_(pattern),
        plan_{.order = std::move(order),
              .cycle = kTicksASecond * pattern.cycle_s,
              .offset = kTicksASecond * pattern.offset_s} {
    for (const PhaseTiming& phase : site.phases) take_mode(phase);
  }

  PlanVerdict verdict() {
    Ticks shortest = 0;
    Ticks splits = 0;
    for (const Side& side : plan_.order) {
      shortest += shortest_time(side);
      splits += split_time(side);
    }
    if (shortest > plan_.cycle)
      return {kBadCycle, fmt::format("a cycle of {} s is under the {} s that the minimums need",
                                     pattern_.cycle_s, whole_seconds(shortest))};
    if (plan_.offset >= plan_.cycle)
      return {kBadPlan, fmt::format("an offset of {} s is not under the cycle of {} s", pattern_.offset_s,
                                    pattern_.cycle_s)};
    for (const PhaseTiming& phase : site_.phases) {
      const SplitRow& split = pattern_.splits[phase.number];
      if (split.time_s < least_split_s(phase, split.mode))
        return {kBadPlan, fmt::format("the split of phase {} is {} s, under the {} s that it needs",
                                      phase.number, split.time_s, least_split_s(phase, split.mode))};
    }
    if (splits > plan_.cycle)
      return {kSplitsOverrun, fmt::format("the splits take {} s, over the cycle of {} s",
                                          whole_seconds(splits), pattern_.cycle_s)};
    if (plan_.coordinated == 0) return {kBadPlan, "no phase is coordinated"};
    plan_.slack = plan_.cycle - shortest;
    lay_out(plan_.cycle - splits);
    return {.plan = plan_};
  }

 private:
  void take_mode(const PhaseTiming& phase) {
    const SplitRow& split = pattern_.splits[phase.number];
    const PhaseMask bit = bit_of(phase.number);
    if (split.mode == kModeOmitted) plan_.omitted |= bit;
    if (split.mode != kModeOmitted && split.coordinated != 0) plan_.coordinated |= bit;
    if (split.mode == kModeMinRecall) plan_.min_recalls |= bit;
    if (split.mode == kModeMaxRecall || split.mode == kModeMaxAndPedRecall || split.mode == kModeFixed)
      plan_.max_recalls |= bit;
    if (walks_every_cycle(phase, split.mode)) plan_.ped_recalls |= bit;
  }

  [[nodiscard]] bool is_coordinated(const PhaseTiming* phase) const {
    return (plan_.coordinated & bit_of(phase->number)) != 0;
  }

  [[nodiscard]] Ring served(Ring ring) const {
    std::erase_if(ring,
                  [&](const PhaseTiming* phase) { return (plan_.omitted & bit_of(phase->number)) != 0; });
    return ring;
  }

  [[nodiscard]] Ticks split_time(const Ring& ring) const {
    Ticks time = 0;
    for (const PhaseTiming* phase : ring) time += kTicksASecond * pattern_.splits[phase->number].time_s;
    return time;
  }

  [[nodiscard]] Ticks split_time(const Side& side) const {
    Ticks time = 0;
    for (const Ring& ring : side) time = std::max(time, split_time(ring));
    return time;
  }

  /// The rings end their last greens together, so the longer clearance counts for both.
  [[nodiscard]] Ticks barrier_clearance(const Side& side) const {
    Ticks longest = 0;
    for (const Ring& ring : side) {
      if (const Ring phases = served(ring); !phases.empty())
        longest = std::max(longest, clearance_of(*phases.back()));
    }
    return longest;
  }

  [[nodiscard]] Ticks shortest_time(const Side& side) const {
    Ticks longest = 0;
    for (const Ring& ring : side) {
      Ticks time = 0;
      Ticks clearance = 0;
      for (const PhaseTiming* phase : served(ring)) {
        const bool walks = (plan_.ped_recalls & bit_of(phase->number)) != 0;
        time += clearance + std::max(ticks_in(phase->min_green_s), walks ? crossing_time_of(*phase) : 0);
        clearance = clearance_of(*phase);
      }
      longest = std::max(longest, time);
    }
    return longest + barrier_clearance(side);
  }

  void lay_out(Ticks spare) {
    const size_t count = plan_.order.size();
    plan_.sides.resize(count);
    for (size_t side = 0; side < count; ++side) {
      for (const Ring& ring : plan_.order[side]) {
        for (const PhaseTiming* phase : ring) plan_.sides[side].phases |= bit_of(phase->number);
      }
    }
    size_t first = 0;
    while ((plan_.sides[first].phases & plan_.coordinated) == 0) ++first;
    Ticks time = 0;
    for (size_t turn = 0; turn < count; ++turn) {
      const Side& side = plan_.order[(first + turn) % count];
      CyclePlan::SideSlot& slot = plan_.sides[(first + turn) % count];
      slot.turn = turn;
      slot.start = time;
      slot.end = time += split_time(side) + (turn == 0 ? spare : 0);
      for (const Ring& ring : side) lay_out(served(ring), slot, barrier_clearance(side));
    }
    mark_coordinated_points(plan_.sides[first].phases & plan_.coordinated);
  }

  void lay_out(const Ring& ring, const CyclePlan::SideSlot& side, Ticks last_clearance) {
    if (ring.empty()) return;
    const auto coordinated =
        std::ranges::find_if(ring, [&](const PhaseTiming* phase) { return is_coordinated(phase); });
    const PhaseTiming* takes_spare = coordinated != ring.end() ? *coordinated : ring.back();
    const Ticks spare = side.end - side.start - split_time(ring);
    Ticks longest_clearance = 0;
    for (const PhaseTiming& phase : site_.phases)
      longest_clearance = std::max(longest_clearance, clearance_of(phase));
    Ticks time = side.start;
    for (auto place = ring.begin(); place != ring.end(); ++place) {
      const PhaseTiming& phase = **place;
      CyclePlan::PhaseSlot& slot = plan_.slots[phase.number];
      slot.start = time;
      time += split_time(Ring{&phase}) + (&phase == takes_spare ? spare : 0);
      slot.force_off = time - (&phase == ring.back() ? last_clearance : clearance_of(phase));
      const Ticks needed = std::max(ticks_in(phase.min_green_s), crossing_time_of(phase));
      slot.last_call = std::max(slot.start, slot.force_off - needed) - longest_clearance;
      plan_.last_call = std::max(plan_.last_call, is_coordinated(&phase) ? slot.force_off : slot.last_call);
      if (side.turn == 0 && coordinated != ring.end() && place < coordinated)
        plan_.leading |= bit_of(phase.number);
    }
  }

  void mark_coordinated_points(PhaseMask coordinated) {
    const long point = std::max<long>(pattern_.sync_point, kFirstGreenBegins);
    std::vector<Ticks> times;
    plan_.first_yield = plan_.cycle;
    for (const int number : phases_in(coordinated)) {
      const CyclePlan::PhaseSlot& slot = plan_.slots[number];
      plan_.first_yield = std::min(plan_.first_yield, slot.force_off);
      times.push_back(point <= kLastGreenBegins ? slot.start
                      : point <= kLastGreenEnds ? slot.force_off
                                                : slot.force_off + ticks_in(site_.phase(number)->yellow_s));
    }
    const bool last = point == kLastGreenBegins || point == kLastGreenEnds || point == kLastYellowEnds;
    plan_.local_zero = last ? std::ranges::max(times) : std::ranges::min(times);
  }

  const Site& site_;
  const PatternRow& pattern_;
  CyclePlan plan_;
};

}  // namespace

long least_split_s(const PhaseTiming& phase, long mode) {
  if (mode == kModeOmitted) return 0;
  const auto shown_s = [](double seconds) { return whole_seconds(ticks_in(seconds)); };
  const long crossing_s =
      walks_every_cycle(phase, mode) ? shown_s(phase.walk_s) + shown_s(phase.ped_clearance_s) : 0;
  return std::max(shown_s(phase.min_green_s), crossing_s) + whole_seconds(clearance_of(phase));
}

PlanVerdict plan_of(const Site& site, const Database& database, long pattern) {
  if (pattern < 1 || pattern > std::ssize(database.patterns)) return {kBadPlan, "there is no such pattern"};
  const PatternRow& row = database.patterns[pattern - 1];
  if (row.cycle_s == 0) {
    const bool blank =
        std::ranges::all_of(row.splits, [](const SplitRow& split) { return split.time_s == 0; });
    return {blank ? kBadPlan : kFreeByPattern, "it has no cycle"};
  }
  if (row.sequence > std::ssize(database.sequences))
    return {kBadPlan, fmt::format("there is no sequence {}", row.sequence)};
  std::optional<RingOrder> order = order_of(site, database.sequences[row.sequence - 1]);
  if (!order) return {kBadPlan, fmt::format("sequence {} does not fit the rings", row.sequence)};
  return Layout(site, row, std::move(*order)).verdict();
}

}  // namespace greenveil::emulator

#pragma once

#include <map>
#include <optional>

#include "greenveil/field/cabinet/cabinet_role.hpp"

namespace greenveil::test {

/// The emulator's controller on simulated time, which starts at 0.
struct BenchCabinet {
  explicit BenchCabinet(Site given = reference_cabinet_site()) : site(std::move(given)) {}

  void tick() {
    ++ticks;
    unit.advance(now_s());
  }

  /// Repeats `commands`, if there are any, as a central system would.
  void run_to(double end_s, const std::optional<Commands>& commands = std::nullopt) {
    while (now_s() < end_s - 0.01) {
      if (commands) unit.command(*commands);
      tick();
    }
  }

  /// Has one loop or button on from `start_s` until `end_s`.
  void actuate(DetectorMask DetectorInputs::*kind, int number, double start_s, double end_s) {
    run_to(start_s);
    unit.wires.*kind |= detector_bit(number);
    unit.advance(now_s());
    run_to(end_s);
    unit.wires.*kind &= ~detector_bit(number);
    unit.advance(now_s());
  }

  [[nodiscard]] double now_s() const { return ticks / 10.0; }
  [[nodiscard]] std::vector<int> greens() const { return phases_in(unit.status().greens); }
  const std::vector<double>& when(CabinetEvent event, int parameter) { return times[{event, parameter}]; }

  Site site;
  int ticks = 0;
  std::map<std::pair<CabinetEvent, int>, std::vector<double>> times;
  RingBarrier unit{site, 0, [this](CabinetEvent event, int parameter, double time_s) {
                     times[{event, parameter}].push_back(time_s);
                   }};
};

/// The default cabinet's junction with a main road, 2 and 6, and no recall elsewhere.
inline Site main_road_site() {
  Site site = reference_site();
  site.actuated = true;
  for (PhaseTiming& phase : site.phases) {
    if (phase.number != 2 && phase.number != 6) phase.recall = Recall::kNone;
  }
  return site;
}

}  // namespace greenveil::test

#pragma once

#include <map>

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/signal/program.hpp"
#include "greenveil/sim/loop_bank.hpp"
#include "greenveil/sim/push_buttons.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// What one junction's detectors saw in a second.
struct RoadInputs {
  std::map<int, LoopReading> loops;  ///< By their numbers in the cabinet.
  PhaseMask buttons = 0;
};

/// One junction's loops and push buttons in the running simulation.
class RoadSensors {
 public:
  /// Lays the loops that the site lists. With none, it lays those that a run with these `detectors` would
  /// have; an actuated cabinet has its own in any case.
  RoadSensors(const Site& site, const Program& program, Detectors detectors, const LaneFeeders& feeders);

  [[nodiscard]] const std::vector<SiteLoop>& loops() const { return listed_; }

  /// Call once a step.
  [[nodiscard]] RoadInputs read();

 private:
  void lay_listed(const Site& site, const std::vector<Loop>& lanes, const LaneFeeders& feeders);
  void list_laid(const Site& site);

  std::vector<SiteLoop> listed_;
  LoopBank bank_;
  std::vector<int> numbers_;  ///< By the bank's loops. A detector across several lanes has one in each.
  PushButtons buttons_;
  std::map<size_t, int> walk_phases_;  ///< By link.
};

}  // namespace greenveil

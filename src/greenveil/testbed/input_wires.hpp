#pragma once

#include <array>

#include "greenveil/field/ntcip/snmp_client.hpp"
#include "greenveil/testbed/road_sensors.hpp"

namespace greenveil {

/// Turns what the road saw in a second into a cabinet's inputs, tenth by tenth. A loop's input drops after
/// each vehicle, as that of a detector which counts them does.
class InputWires {
 public:
  void load(const RoadInputs& inputs);

  /// Writes whatever changes at that tenth, from 1 to 9 and then 0, to the emulator's wiring.
  void play(int tenth, SnmpClient& wiring);

 private:
  std::array<DetectorMask, 10> loops_{};
  PhaseMask buttons_ = 0;
  DetectorMask loops_on_ = 0;
  DetectorMask buttons_on_ = 0;
};

}  // namespace greenveil

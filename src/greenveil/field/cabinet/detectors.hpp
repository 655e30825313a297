#pragma once

#include "greenveil/field/cabinet/database.hpp"
#include "greenveil/field/cabinet/events.hpp"

namespace greenveil {

/// What the wires from the road say, or what a manager actuates.
struct DetectorInputs {
  DetectorMask loops = 0;
  DetectorMask buttons = 0;
  DetectorMask faulty_loops = 0;
};

namespace emulator {

/// Turns loops and buttons into calls and extensions.
class Detectors {
 public:
  Detectors(const Site& site, Note note);

  /// An input that goes off again before the next `update` still counts.
  void sense(const DetectorInputs& inputs);

  /// `now` is the rings' time. Call it both before and after their step.
  void update(Ticks now, const Database& database, const CabinetStatus& lights, const Commands& commands);

  [[nodiscard]] const DetectorInputs& inputs() const { return inputs_; }

  /// Of phases that are not green. Both leave out recalls.
  [[nodiscard]] PhaseMask calls() const { return calls_; }
  [[nodiscard]] PhaseMask ped_calls() const { return ped_calls_; }

  /// The greens whose passage time has not run out.
  [[nodiscard]] PhaseMask extended() const { return extended_; }

 private:
  void update_vehicles(Ticks now, const Database& database, PhaseMask greens, PhaseMask commanded);
  void update_pedestrians(const Database& database, PhaseMask walks, PhaseMask commanded);

  const Site& site_;
  Note note_;
  PhaseMask with_walks_ = 0;
  DetectorInputs inputs_;
  DetectorInputs seen_;
  ByPhase<Ticks> gap_ends_{};
  PhaseMask locked_ = 0;
  PhaseMask calls_ = 0;
  PhaseMask ped_calls_ = 0;
  PhaseMask extended_ = 0;
};

}  // namespace emulator
}  // namespace greenveil

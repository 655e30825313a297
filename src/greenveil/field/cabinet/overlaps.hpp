#pragma once

#include <vector>

#include "greenveil/field/cabinet/events.hpp"
#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil::emulator {

/// A signal of its own for each distinct set of two or more phases that protect one movement.
class Overlaps {
 public:
  Overlaps(const Site& site, Note note);

  void follow(const CabinetStatus& lights);

  /// Overlap n's are at n - 1, in the order of the site's movements.
  [[nodiscard]] const std::vector<PhaseMask>& parents() const { return parents_; }
  [[nodiscard]] OverlapMask greens() const { return showing(CabinetEvent::kOverlapGreen); }
  [[nodiscard]] OverlapMask yellows() const { return showing(CabinetEvent::kOverlapYellow); }
  [[nodiscard]] OverlapMask reds() const;

 private:
  [[nodiscard]] OverlapMask showing(CabinetEvent interval) const;

  Note note_;
  std::vector<PhaseMask> parents_;
  std::vector<CabinetEvent> intervals_;  ///< Each is named by the event that began it.
};

}  // namespace greenveil::emulator

#pragma once

#include <map>
#include <set>
#include <vector>

#include "greenveil/formats/import/utdf_plan.hpp"

namespace greenveil {

/// A plan of up to four rings, in two.
struct TwoRings {
  std::vector<PhaseTiming> phases;
  /// For each phase that is gone, those that now give its green, in their order.
  std::map<int, std::vector<int>> hosts;
  bool exact = true;  ///< Every phase that is gone began and ended with its hosts.
};

/// For each phase, the approaches that it serves, by any name.
using ApproachesByPhase = std::map<int, std::set<std::string>>;

/// A third or fourth ring moves into a ring that is idle between those barriers. Otherwise each of its phases
/// is given by the phases of one ring that lie within its split. Throws InputError if there are none.
[[nodiscard]] TwoRings fold_rings(const UtdfPlan& plan, const ApproachesByPhase& approaches,
                                  Remarks& remarks);

}  // namespace greenveil

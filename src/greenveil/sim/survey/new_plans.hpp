#pragma once

#include <string>

#include "greenveil/retiming/retime.hpp"
#include "greenveil/sim/survey/present_network.hpp"

namespace greenveil {

/// An additional file that runs the new plans: a `tlLogic` for each signal that changes and each period, and
/// for several periods a timetable.
[[nodiscard]] std::string plans_xml(const PresentNetwork& network, const std::vector<Period>& periods,
                                    const std::vector<RetimedPeriod>& retimed);

}  // namespace greenveil

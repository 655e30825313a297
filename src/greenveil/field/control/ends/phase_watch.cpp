#include "greenveil/field/control/ends/phase_watch.hpp"

#include <algorithm>

#include "greenveil/field/ntcip/status_poll.hpp"

namespace greenveil {
namespace {

using enum PhaseWatch::Interval;
using enum PhaseWatch::Pedestrians;

PhaseWatch::Interval interval_of(const CabinetStatus& status, PhaseMask bit) {
  if ((status.yellows & bit) != 0) return kYellow;
  if ((status.greens & bit) != 0) return kGreen;
  return (status.ons & bit) != 0 ? kRedClearance : kOff;
}

PhaseWatch::Pedestrians pedestrians_of(const CabinetStatus& status, PhaseMask bit) {
  if ((status.ped_clears & bit) != 0) return kClearance;
  return (status.walks & bit) != 0 ? kWalking : kDontWalk;
}

}  // namespace

PhaseWatch::PhaseWatch(const Site& site, const CabinetStatus& status, double asked_s, double heard_s)
    : site_(site), phases_(site.phases.size()) {
  observe(status, asked_s, heard_s);
}

void PhaseWatch::observe(const CabinetStatus& status, double asked_s, double heard_s) {
  const TimeBounds between{asked_s_, heard_s};
  const bool was_overridden = is_overridden();
  status_ = status;
  asked_s_ = asked_s;
  heard_s_ = heard_s;
  has_seen_coordination_ |= is_coordinated(status.pattern);
  for (size_t phase = 0; phase < phases_.size(); ++phase) {
    const PhaseTiming& timing = site_.phases[phase];
    const PhaseMask bit = bit_of(timing.number);
    Seen& seen = phases_[phase];
    const Seen before = seen;
    seen.interval = interval_of(status, bit);
    seen.pedestrians = pedestrians_of(status, bit);
    seen.next = (status.nexts & bit) != 0 && seen.interval != kGreen;
    if (seen.interval != before.interval) seen.began = between;
    if (seen.pedestrians != before.pedestrians) seen.pedestrians_began = between;

    // An override can stop the timers, and in a long gap the phase may have gone round to where it was.
    const bool unsure = was_overridden || is_overridden() ||
                        heard_s - between.earliest_s >= std::min(timing.min_green_s, timing.yellow_s);
    if (unsure) seen.began.latest_s = seen.pedestrians_began.latest_s = heard_s;
    if (unsure || before.interval == kGreen || seen.interval == kGreen) seen.served_s = heard_s;
  }
}

bool PhaseWatch::is_overridden() const { return override_in(status_).has_value(); }

}  // namespace greenveil

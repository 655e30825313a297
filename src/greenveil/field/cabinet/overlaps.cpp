#include "greenveil/field/cabinet/overlaps.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace greenveil::emulator {
namespace {

using enum CabinetEvent;

CabinetEvent interval_after(CabinetEvent before, PhaseMask parents, const CabinetStatus& lights) {
  if ((lights.greens & parents) != 0 || (before == kOverlapGreen && (lights.nexts & parents) != 0))
    return kOverlapGreen;
  if ((lights.yellows & parents) != 0) return kOverlapYellow;
  return (lights.ons & parents) != 0 ? kOverlapRedClearance : kOverlapOff;
}

}  // namespace

Overlaps::Overlaps(const Site& site, Note note) : note_(std::move(note)) {
  for (const Movement& movement : site.movements) {
    PhaseMask parents = 0;
    for (const int phase : movement.phases) parents |= bit_of(phase);
    if (std::popcount(parents) >= 2 && std::ranges::count(parents_, parents) == 0 &&
        std::ssize(parents_) < kMaxOverlaps)
      parents_.push_back(parents);
  }
  intervals_.assign(parents_.size(), kOverlapOff);
}

void Overlaps::follow(const CabinetStatus& lights) {
  for (size_t overlap = 0; overlap < parents_.size(); ++overlap) {
    const CabinetEvent interval = interval_after(intervals_[overlap], parents_[overlap], lights);
    if (std::exchange(intervals_[overlap], interval) != interval)
      note_(interval, static_cast<int>(overlap) + 1);
  }
}

OverlapMask Overlaps::reds() const { return showing(kOverlapRedClearance) | showing(kOverlapOff); }

OverlapMask Overlaps::showing(CabinetEvent interval) const {
  OverlapMask mask = 0;
  for (size_t overlap = 0; overlap < intervals_.size(); ++overlap) {
    if (intervals_[overlap] == interval) mask |= OverlapMask{1} << overlap;
  }
  return mask;
}

}  // namespace greenveil::emulator

#include "greenveil/field/cabinet/volume_report.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace greenveil::emulator {
namespace {

constexpr long kVolumeOverflow = 255;
constexpr long kFullOccupancy = 200;
constexpr long kOpenLoopFault = 212;
constexpr long kSequenceNumbers = 256;

}  // namespace

void VolumeReport::pass(Ticks elapsed, const Database& database) {
  if (period_s_ != database.volume_period_s) {
    period_s_ = database.volume_period_s;
    restart();
  }
  if (period_s_ == 0) return;
  timed_ += elapsed;
  for (DetectorMask on = inputs_.loops; on != 0; on &= on - 1)
    tallies_[std::countr_zero(on)].time_on += elapsed;
  if (timed_ >= kTicksASecond * period_s_) publish(database);
}

void VolumeReport::sense(const DetectorInputs& inputs) {
  for (DetectorMask arrived = inputs.loops & ~inputs_.loops; arrived != 0; arrived &= arrived - 1)
    ++tallies_[std::countr_zero(arrived)].vehicles;
  inputs_ = inputs;
  faulted_ |= inputs.faulty_loops;
}

void VolumeReport::publish(const Database& database) {
  sequence_ = (sequence_ + 1) % kSequenceNumbers;
  for (size_t loop = 0; loop < database.loops.size(); ++loop) {
    const long options = database.loops[loop].options;
    const Tally& tally = tallies_[loop];
    Row& row = rows_[loop] = {};
    if ((options & kCountsVolume) != 0) row.volume = std::min(tally.vehicles, kVolumeOverflow);
    if ((options & kCountsOccupancy) != 0)
      row.occupancy = (kFullOccupancy * tally.time_on + timed_ / 2) / timed_;
    if ((faulted_ >> loop & 1) != 0) row.occupancy = kOpenLoopFault;
  }
  restart();
}

void VolumeReport::restart() {
  tallies_ = {};
  timed_ = 0;
  faulted_ = inputs_.faulty_loops;
}

}  // namespace greenveil::emulator

#include "greenveil/field/cabinet/preemptor.hpp"

#include <algorithm>
#include <utility>

namespace greenveil::emulator {
namespace {

/// So that the briefest input is served.
constexpr Ticks kShortestService = 10 * kTicksASecond;
/// For the vehicle to leave the junction once its call has dropped.
constexpr Ticks kServiceAfterInput = 3 * kTicksASecond;

}  // namespace

using enum CabinetEvent;

void Preemptor::update(Ticks now, bool input, bool dwelling) {
  const bool was_on = std::exchange(input_, input);
  if (was_on != input) note_(input ? kPreemptInputOn : kPreemptInputOff, kNumber);
  if (input && !std::exchange(serving_, true)) {
    ends_ = now + kShortestService;
    note_(kPreemptEntry, kNumber);
  }
  if (input || was_on) ends_ = std::max(ends_, now + kServiceAfterInput);
  if (serving_ && dwelling && !std::exchange(dwelling_, true)) note_(kPreemptDwell, kNumber);
  if (serving_ && now >= ends_) {
    serving_ = dwelling_ = false;
    note_(kPreemptExit, kNumber);
  }
}

}  // namespace greenveil::emulator

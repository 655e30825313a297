#pragma once

#include <functional>

namespace greenveil {

/// The numbers of the high-resolution event log.
enum class CabinetEvent {
  kPhaseOn = 0,
  kBeginGreen = 1,
  kMinimumComplete = 3,
  kGapOut = 4,
  kMaxOut = 5,
  kForceOff = 6,
  kEndGreen = 7,
  kBeginYellow = 8,
  kEndYellow = 9,
  kBeginRedClearance = 10,
  kEndRedClearance = 11,
  kInactive = 12,
  kBeginWalk = 21,
  kBeginPedClearance = 22,
  kBeginDontWalk = 23,
  kHoldOn = 41,
  kHoldOff = 42,
  kCallPlaced = 43,
  kCallDropped = 44,
  kPedCallPlaced = 45,
  kOmitOn = 46,
  kOmitOff = 47,
  kPedOmitOn = 48,
  kPedOmitOff = 49,
  kOverlapGreen = 61,
  kOverlapYellow = 63,
  kOverlapRedClearance = 64,
  kOverlapOff = 65,
  kLoopOff = 81,
  kLoopOn = 82,
  kLoopRestored = 83,
  kLoopFault = 84,
  kButtonOff = 89,
  kButtonOn = 90,
  kPreemptInputOn = 102,
  kPreemptInputOff = 104,
  kPreemptEntry = 105,
  kPreemptDwell = 107,
  kPreemptExit = 111,
  kPatternChange = 131,
  kCycleChange = 132,
  kOffsetChange = 133,
  kFirstSplitChange = 134,  ///< Phase 1's. Those of phases 2 to 16 follow.
  kCycleState = 150,
  kYieldPoint = 151,
  kManualControlSwitch = 178,
  kStopTimeSwitch = 180,
};

namespace emulator {

/// Logs an event as happening now.
using Note = std::function<void(CabinetEvent, int parameter)>;

/// Notes each item, counted from 1, whose bit differs between the masks.
template <typename Mask>
void note_changes(const Note& note, Mask before, Mask after, CabinetEvent on, CabinetEvent off) {
  for (int item = 1; before != after; ++item, before >>= 1, after >>= 1) {
    if (((before ^ after) & 1) != 0) note((after & 1) != 0 ? on : off, item);
  }
}

}  // namespace emulator
}  // namespace greenveil

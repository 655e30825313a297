#pragma once

#include "greenveil/field/cabinet/faulty_line.hpp"
#include "greenveil/field/cabinet/ring_barrier.hpp"
#include "greenveil/field/cabinet/transaction.hpp"

namespace greenveil {

constexpr size_t kEconolitePlans = 4;
constexpr double kLongestAnswerDelayS = 60;

/// How one make's objects differ from the standard's.
struct CabinetMake {
  bool old_mib = false;       ///< It lacks what version 3 added.
  size_t econolite_plan = 0;  ///< The active one of Econolite's timing plans, or 0 for another make.
};

/// The emulator's own switches, which NTCIP has no objects for: 1 preempt, 2 flash, 3 manual, 4 stop time,
/// 5 police panel, 6 remote manual, 7 refuse writes, 8 loss in percent, 9 answer delay in ms, 10 second
/// manager. They are in the arc that Net-SNMP sets aside for trials.
[[nodiscard]] inline Oid panel_switch(unsigned long number) {
  return {1, 3, 6, 1, 4, 1, 8072, 9999, 9999, number, 0};
}

// The detectors' real inputs, by groups of eight.
[[nodiscard]] inline Oid loop_wires(unsigned long group) {
  return {1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 20, group};
}
[[nodiscard]] inline Oid button_wires(unsigned long group) {
  return {1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 21, group};
}
[[nodiscard]] inline Oid loop_faults(unsigned long group) {
  return {1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 22, group};
}

namespace emulator {

/// Every object of one agent. The wiring's is not subject to the make or to refused writes.
/// What it is given must outlive the objects.
[[nodiscard]] SnmpObjects cabinet_objects(RingBarrier& unit, Transaction& transaction, LineFaults& faults,
                                          const CabinetMake& make, bool for_wiring);

/// The control object that the second manager writes. Nothing is wired to it.
[[nodiscard]] inline Oid special_function_control() { return ntcip::object({3, 14, 1, 3, 1}); }

}  // namespace emulator
}  // namespace greenveil

#include "greenveil/field/cabinet/ring_barrier.hpp"

// What the controller reports of itself.

namespace greenveil {
namespace {

constexpr long kSystemStandby = 3;
constexpr long kAutomaticFlash = 3;

// Bits of shortAlarmStatus.
constexpr long kFlashAlarm = 1 << 1;
constexpr long kLocalOverrideAlarm = 1 << 3;
constexpr long kDetectorAlarm = 1 << 5;

// Bits of unitAlarmStatus1, and then of unitAlarmStatus2.
constexpr long kLocalFlash = 1 << 5;
constexpr long kLocalFree = 1 << 6;
constexpr long kCoordinationActive = 1 << 7;
constexpr long kOffsetTransitioning = 1 << 5;

constexpr long bit_if(bool condition, long bit) { return condition ? bit : 0; }

constexpr bool is_overridden(emulator::FreeStatus status) { return status >= emulator::kFreeByInput; }

}  // namespace

CabinetStatus RingBarrier::status() const {
  CabinetStatus status = rings_.lights();
  const emulator::Demand asked = wishes();
  status.calls = asked.calls & ~status.greens;
  status.ped_calls = asked.walks & ~status.walks;
  status.control = control_source();
  status.flash = panel.flash ? kManualFlash : flashes() ? kAutomaticFlash : kNotFlashing;
  status.alarms = short_alarms();
  status.backup_time_s = backup_time_s;
  status.alarms_2 = bit_if(panel.stop_time, kStopTimeInput) |
                    bit_if(coordinator() != nullptr && !coordinator()->in_step(), kOffsetTransitioning);
  status.preempt = preemptor_.serving() ? emulator::Preemptor::kNumber : 0;
  status.pattern = patterns_.running();
  status.overlap_yellows = overlaps_.yellows();
  status.overlap_greens = overlaps_.greens();
  status.loops_on = detectors_.inputs().loops;
  status.loops_faulty = detectors_.inputs().faulty_loops;
  status.buttons_on = detectors_.inputs().buttons;
  return status;
}

long RingBarrier::control_source() const {
  if (panel.police) return kPolicePanelControl;
  if (panel.remote_manual) return kRemoteManualControl;
  if (panel.manual || database.manual_pattern != kStandbyPattern) return kManualControl;
  if (backup_.running()) return handed_back_ && commands_ == Commands{} ? kSystemStandby : kSystemControl;
  return backup_.has_expired() ? kBackupMode : kTimeBase;
}

emulator::FreeStatus RingBarrier::free_status() const {
  const bool by_input = panel.flash || by_hand() || (coordinator() != nullptr && interrupted());
  return by_input ? emulator::kFreeByInput : patterns_.free_status();
}

long RingBarrier::short_alarms() const {
  return bit_if(panel.preempt, kPreemptionAlarm) | bit_if(panel.flash, kFlashAlarm) |
         bit_if(is_overridden(free_status()), kLocalOverrideAlarm) |
         bit_if(coordinator() != nullptr && coordinator()->overdue(), kCoordinationAlarm) |
         bit_if(detectors_.inputs().faulty_loops != 0, kDetectorAlarm) |
         bit_if(panel.stop_time, kStopTimeAlarm);
}

long RingBarrier::alarms_1() const {
  return bit_if(panel.flash, kLocalFlash) | bit_if(is_overridden(free_status()), kLocalFree) |
         bit_if(coordinator() != nullptr && !interrupted(), kCoordinationActive);
}

}  // namespace greenveil
